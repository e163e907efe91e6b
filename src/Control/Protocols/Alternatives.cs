using System.Collections.Immutable;
using PbnStac.Control.Problems;
using PbnStac.Control.Search;
using PbnStac.Control.Strategies;
using PbnStac.Dynamics;
using PbnStac.Dynamics.Simulation;
using PbnStac.Models;

namespace PbnStac.Control.Protocols;

/// <summary>Looks for protocols with other genes: without all those used so far where that works, and otherwise without one of them.</summary>
/// <param name="problem">A question with one source.</param>
/// <param name="source">That source.</param>
/// <param name="options">The seed, the threads and the number wanted.</param>
/// <param name="measure">Turns a strategy into a measured plan.</param>
internal sealed class Alternatives(Problem problem, Attractor source, PlanOptions options, Func<Problem, Strategy, Plan> measure)
{
    public const int MostKept = 3;

    private const int MostAttempts = 8;

    // An alternative must have this share of the main protocol's chance.
    private const double LeastUseful = 0.5;

    // Alternatives get a shorter search than the main protocol.
    private static readonly SearchSettings Settings = new() { Patience = 50, ConfirmedSamples = 2048 };

    public ImmutableArray<Plan> To(Plan main, TimeSpan time, CancellationToken stop)
    {
        using var limited = CancellationTokenSource.CreateLinkedTokenSource(stop);
        limited.CancelAfter(time);
        List<Plan> found = [main];
        var singles = new Queue<GeneId>(main.Genes(problem.Network).Where(IsDispensable));
        bool triesAll = singles.Count > 0;
        int wanted = Math.Min(MostKept, options.Alternatives);
        for (int attempt = 0; attempt < MostAttempts && found.Count <= wanted && !limited.IsCancellationRequested; attempt++)
        {
            if (!triesAll && singles.Count == 0) break;
            IEnumerable<GeneId> barred = triesAll ? found.SelectMany(plan => plan.Genes(problem.Network)).Distinct()
                .Where(IsDispensable) : [singles.Dequeue()];
            Plan other = Search(Without(barred), attempt, time / MostKept, limited.Token);

            bool isNew = IsUseful(other, main)
                && found.TrueForAll(plan => !other.Genes(problem.Network).ToHashSet().IsSupersetOf(plan.Genes(problem.Network)));
            if (isNew) found.Add(other with { Without = [.. main.Genes(problem.Network).Except(other.Genes(problem.Network))] });
            triesAll &= isNew;
        }
        return [.. found.Skip(1).OrderByDescending(plan => Math.Round(plan.Success.Estimate, 2)).ThenBy(plan => plan.MeanLength)];
    }

    private static bool IsUseful(Plan other, Plan main) =>
        other.Verdict == Verdict.Found && other.Success.Estimate >= LeastUseful * main.Success.Estimate;

    private Plan Search(Problem narrower, int attempt, TimeSpan time, CancellationToken stop)
    {
        using var limited = CancellationTokenSource.CreateLinkedTokenSource(stop);
        limited.CancelAfter(time);
        Planner planner = InProcessSearch.Run(narrower, Settings, Rng.Stream(options.Seed, attempt), options.Threads, limited.Token);
        return measure(narrower, planner.Strategy());
    }

    private Problem Without(IEnumerable<GeneId> genes) =>
        problem with { Limits = problem.Limits with { Forbidden = [.. problem.Limits.Forbidden.Union(genes)] } };

    private bool IsDispensable(GeneId gene) =>
        ImpossibilityProofs.StuckGenes(new DecisionProcess(Without([gene])), source.Pattern, problem.Question!.Goal).Length == 0;
}
