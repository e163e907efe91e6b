using PbnStac.Control.Problems;
using PbnStac.Control.Search;
using PbnStac.Dynamics;
using PbnStac.Models;

namespace PbnStac.Control.Protocols;

/// <summary>Says why a source has no protocol, and which limit may be worth loosening.</summary>
internal static class FailureDiagnosis
{
    private const int MostNamed = 6;

    /// <param name="mdp">The problem.</param>
    /// <param name="source">A source with no protocol.</param>
    /// <param name="mostStates">The most states to enumerate for a proof.</param>
    /// <param name="isHopeless">Whether the exact outcomes of all interventions already prove that there is no way.</param>
    /// <param name="stop">Ends the attempt at a proof.</param>
    public static (Verdict Verdict, string Advice) Explain(DecisionProcess mdp, Attractor source, int mostStates, bool isHopeless,
        CancellationToken stop)
    {
        Goal goal = mdp.Problem.Question!.Goal;
        BooleanNetwork network = mdp.Problem.Network;
        if (ImpossibilityProofs.StuckGenes(mdp, source, goal) is { Length: > 0 } stuck)
        {
            int[] barred = mdp.Network.Upstream(stuck).And(network.Held.Free).Without(mdp.Flippable).GenesOn();
            return (Verdict.ProvedImpossible, $"Proved impossible: no gene that may be flipped can change {Names(network, stuck)}. "
                + $"Loosen --allow or --forbid to admit some of {Names(network, [.. barred.OrderBy(gene => !stuck.Contains(gene))])}.");
        }

        Limits limits = mdp.Problem.Limits;
        List<string> looser = [];
        if (!limits.Avoid.IsEmpty) looser.Add("a narrower --avoid");
        if (!limits.Forbidden.IsEmpty) looser.Add("more genes (--allow, --forbid)");
        if (limits.MaxFlips < Math.Min(Limits.MostFlips, mdp.Flippable.CountOn())) looser.Add($"--max-flips {limits.MaxFlips + 1}");
        if (isHopeless || ImpossibilityProofs.IsProvedByEnumeration(mdp, source, goal, mostStates, stop))
        {
            return (Verdict.ProvedImpossible,
                "Proved impossible: every intervention within the limits was followed to every outcome, and none leads to the target"
                + (limits.Avoid.IsEmpty ? "." : " without a risk of resting in an avoided cell type.")
                + (looser.Count > 0 ? $" Try {string.Join(", or ", looser)}." : ""));
        }
        return (Verdict.NotFound,
            $"Not found in the time, which does not prove it impossible. Try {string.Join(", or ", looser.Append("a longer --time"))}.");
    }

    private static string Names(BooleanNetwork network, int[] genes) =>
        string.Join(", ", genes.Take(MostNamed).Select(gene => network.Genes[gene].Name))
            + (genes.Length > MostNamed ? $" and {genes.Length - MostNamed} more" : "");
}
