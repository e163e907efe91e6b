using PbnStac.Control.Protocols;
using PbnStac.Models;

namespace PbnStac.Control.Tests;

/// <summary>The ways in which the product searches; padding decides which one a small network gets.</summary>
public enum Way
{
    /// <summary>Every intervention, solved exactly.</summary>
    Exact,

    /// <summary>Every intervention, sampled.</summary>
    Sampled,

    /// <summary>Directed search, as where the attractors are too many to list.</summary>
    Unlisted,

    /// <summary>Beam search alone, as among too many interventions to try.</summary>
    Wide,

    /// <summary>As the library does it, which leaves the padding out.</summary>
    Reduced,
}

internal static class Solver
{
    public static CancellationToken Stop => TestContext.Current.CancellationToken;

    /// <summary>PBNSTAC_WIDEN=11 runs eleven times the random cases, which is worth doing after a change to the search.</summary>
    public static int Widening { get; } = int.TryParse(Environment.GetEnvironmentVariable("PBNSTAC_WIDEN"), out int times) ? times : 1;

    public static PlanOptions Quick { get; } = new() { Alternatives = 0, Runs = 1000, Threads = 1 };

    public static ProblemBuilder Builder(BooleanNetwork network, Limits? limits = null) =>
        new(network, limits ?? new Limits(), new AttractorOptions { Starts = 0, Threads = 1 }, Stop);

    public static Plan[] Plans(BooleanNetwork network, string? from, string to, Limits? limits = null,
        PlanOptions? options = null, Way way = Way.Exact, int samples = 2048)
    {
        options ??= Quick;
        Problem problem = Builder(network, limits).Ask(from is null ? null : Selector.Parse(from, network), Selector.Parse(to, network));
        if (way == Way.Unlisted) problem = problem with { Attractors = [], HasAllFixedPoints = false };
        if (way == Way.Reduced) return [.. Reprogramming.Answer(problem, options, Stop)];
        var planner = new Planner(new DecisionProcess(problem), new SearchSettings { Patience = 100, ConfirmedSamples = samples }, options.Seed,
            usesBeamOnly: way == Way.Wide);
        InProcessSearch.Run(planner, problem, options.Threads, Stop);
        return [.. new PlanWriter(options).Write(problem, planner.Strategy(), Stop)];
    }

    public static Limits Allowing(BooleanNetwork network, params string[] genes) =>
        new() { Forbidden = [.. network.Genes.Select(gene => gene.Name).Except(genes).Select(network.Find)] };

    public static string Names(BooleanNetwork network, ProtocolStep step) =>
        string.Join(' ', step.Flips.Select(flip => network.Genes[flip.Gene.Index].Name));
}
