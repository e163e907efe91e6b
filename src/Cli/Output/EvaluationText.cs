using PbnStac.Control.Strategies;
using PbnStac.Reports.Prose;

namespace PbnStac.Cli.Output;

internal static class EvaluationText
{
    public static IEnumerable<string> Lines(params (string Agent, Evaluation Evaluation)[] agents)
    {
        Evaluation first = agents.MaxBy(agent => agent.Evaluation.ReachablePairs).Evaluation;
        yield return $"Measured in fresh runs of {Words.Count(first.Pairs, "pair")}:";
        foreach (string line in Table(agents)) yield return line;
        if (first.ReachablePairs == first.Pairs) yield break;
        yield return $"No way was found for {Words.Count(first.Pairs - first.ReachablePairs, "unreachable pair")}; they count as failures.";
        if (first.ReachablePairs > 0)
            yield return "Failures on the others: "
                + $"{string.Join(", ", agents.Select(agent => $"{agent.Agent} {Words.Percent(FailuresOnReachable(agent.Evaluation))}"))}.";

        double FailuresOnReachable(Evaluation evaluation) =>
            1 - evaluation.All.Successes() / ((double)evaluation.All.Runs / evaluation.Pairs * first.ReachablePairs);
    }

    /// <summary>The same for a run on sampled pairs.</summary>
    public static IEnumerable<string> HeldOutLines(params (string Agent, Evaluation Evaluation)[] agents) => agents[0].Evaluation.Pairs == 0
        ? ["Nothing was measured: too few different attractors were met to keep any pair out of training."]
        : Table(agents).Prepend($"Measured on {Words.Count(agents[0].Evaluation.Pairs, "sampled pair")} that training never saw:");

    private static IEnumerable<string> Table((string Agent, Evaluation Evaluation)[] agents)
    {
        IEnumerable<string[]> rows = agents.Select(agent => new[]
        {
            agent.Agent, Text.Length(agent.Evaluation.All.MeanLength()), Words.Percent(agent.Evaluation.All.FailureRate()),
            Text.Length(agent.Evaluation.All.MeanFlips()),
            $"{agent.Evaluation.All.Runs:N0}",
        });
        return Text.Table(rows.Prepend(["", "interventions", "failures", "flips", "runs"]), "  ");
    }
}
