using System.CommandLine;
using PbnStac.Cli.Options;
using PbnStac.Cli.Output;
using PbnStac.Control;
using PbnStac.Control.Problems;
using PbnStac.Control.Strategies;
using PbnStac.Models;
using PbnStac.Reports.Prose;

namespace PbnStac.Cli.Commands;

internal static class OptimumCommand
{
    private static readonly Option<int> Samples = Common.Count<int>(
        "--samples", "The runs of each intervention, where the model is too large to solve exactly; at least 64 by default.", 1, 8192);

    public static Command Create() => Invocation.Define(
        "optimum", "Finds the best possible mean length over all pairs, by trying every intervention.",
        [.. ModelOptions.Reading, Samples, ModelOptions.MaxAttractors, .. LimitOptions.All, .. Common.Computing], Run);

    private static int Run(Invocation call)
    {
        BooleanNetwork network = ModelOptions.Load(call).Network;
        var builder =
            new ProblemBuilder(network, LimitOptions.Read(call, network, new Limits()), ModelOptions.Listing(call) with { Starts = 0 }, call.Stop);
        Optimum best = Activity.Run("Trying every intervention", () =>
            Optimum.Of(QuestionOptions.NeedsTwoAttractors(call, builder.AllPairs()),
                call.Has(Samples) ? call.Get(Samples) : null, call.Seed, call.Threads, call.Stop));
        if (!best.IsFinished) Invocation.Warn(["Time ran out: these figures are only the best found so far, not the optimum."]);
        call.Print(
            () => new()
            {
                ["pairs"] = best.Pairs,
                ["reachable"] = best.Reachable,
                ["mean_length"] = best.MeanLength,
                ["length_of_cheapest"] = best.LengthOfCheapest,
                ["every_moment"] = best.CoversEveryMoment,
                ["exact"] = best.IsExact,
                ["finished"] = best.IsFinished
            },
            () => Lines(best));
        return best.Reachable > 0 ? ExitCode.Done : ExitCode.NoStrategy;
    }

    private static IEnumerable<string> Lines(Optimum best)
    {
        yield return $"{best.Reachable:N0} of {Words.Count(best.Pairs, "pair")} {(best.IsExact ? "can be reached" : "were reached")}.";
        yield return $"{(best.IsFinished ? "Least" : "Best found")} mean length over those: "
            + $"{best.MeanLength?.ToString(best.IsExact ? "0.0000" : "0.00", null) ?? "-"} interventions "
            + $"({(best.IsExact ? "exact" : "estimated by sampling")}).";
        if (best.LengthOfCheapest is double cheapest) yield return $"The cheapest strategies take {Text.Length(cheapest)} interventions on average.";
        if (!best.CoversEveryMoment)
            yield return "As in training, an oscillating cell was flipped only in its usual states. "
                + "Plan also tries other moments, and may find more.";
    }
}
