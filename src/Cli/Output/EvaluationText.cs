using PbnStac.Control.Strategies;
using PbnStac.Reports.Prose;

namespace PbnStac.Cli.Output;

internal static class EvaluationText
{
    public static IEnumerable<string> Lines(params (string Agent, Evaluation Evaluation)[] agents)
    {
        Evaluation first = agents.MaxBy(agent => agent.Evaluation.ReachablePairs).Evaluation;
        yield return $"Measured in fresh runs of {Words.Count(first.Pairs, "pair")}:";
        IEnumerable<string[]> rows = agents.Select(agent => new[]
        {
            agent.Agent, Text.Length(agent.Evaluation.All.MeanLength()), Words.Percent(agent.Evaluation.All.FailureRate()),
            Text.Length(agent.Evaluation.All.MeanFlips()),
            $"{agent.Evaluation.All.Runs:N0}",
        });
        foreach (string line in Text.Table(rows.Prepend(["", "interventions", "failures", "flips", "runs"]), "  ")) yield return line;
        if (first.ReachablePairs == first.Pairs) yield break;
        yield return $"No way was found for {Words.Count(first.Pairs - first.ReachablePairs, "unreachable pair")}; they count as failures.";
        if (first.ReachablePairs > 0)
            yield return "Failures on the others: "
                + $"{string.Join(", ", agents.Select(agent => $"{agent.Agent} {Words.Percent(FailuresOnReachable(agent.Evaluation))}"))}.";

        double FailuresOnReachable(Evaluation evaluation) =>
            1 - evaluation.All.Successes() / ((double)evaluation.All.Runs / evaluation.Pairs * first.ReachablePairs);
    }
}
