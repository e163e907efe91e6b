using PbnStac.Control.Heuristics;
using PbnStac.Control.Problems;
using PbnStac.Control.Search;
using PbnStac.Dynamics.Symbolic;
using PbnStac.Models;

namespace PbnStac.Control.Protocols;

/// <summary>Says why a source has no protocol, and which limit may be worth loosening.</summary>
/// <param name="mdp">A problem with one question.</param>
/// <param name="stepsForProof">The work on decision diagrams that the proof for one source may take.</param>
/// <param name="stop">Ends the attempts at proofs.</param>
internal sealed class FailureDiagnosis(DecisionProcess mdp, long stepsForProof, CancellationToken stop)
{
    private const int MostNamed = 6;

    private readonly Limits limits = mdp.Problem.Limits;
    private readonly Lazy<Dictionary<Goal, int>?> exactSteps =
        new(() => stop.IsCancellationRequested ? null : ImpossibilityProofs.FewestSteps(mdp.Problem));

    /// <summary>The interventions that every run from the source is proved to need; infinite where none arrives.</summary>
    /// <param name="source">It does not meet the goal.</param>
    /// <param name="known">A length that is known to be possible, which saves work if the first bound meets it.</param>
    public double LeastSteps(Origin source, double? known = null)
    {
        // What a held gene needs of its regulators does not have to be true.
        if (source.Attractor is not { } attractor || limits.Perturbation == PerturbationKind.Permanent) return 1;
        double landmarks = LandmarkBound.From(mdp, source.States).Steps;
        if (landmarks >= known || exactSteps.Value is not { } exact) return landmarks;
        return exact.TryGetValue(Goal.Of(attractor), out int steps) ? Math.Max(landmarks, steps) : double.PositiveInfinity;
    }

    /// <summary>The proofs hold for schedules too: what one does to a cell, a protocol could do by waiting and skipping.</summary>
    public (Verdict Verdict, string Advice) Explain(Origin source)
    {
        if (ImpossibilityProofs.StuckGenes(mdp, source.States, mdp.Problem.Question!.Goal) is { Length: > 0 } stuck)
            return (Verdict.ProvedImpossible, NothingCanChange(stuck));

        double least = LeastSteps(source);
        if (double.IsFinite(least) && least > mdp.MaxSteps)
            return (Verdict.ProvedImpossible, $"Proved impossible: no protocol takes fewer than {least} steps. Try --max-steps {least} or more.");

        bool isProved = double.IsInfinity(least)
            || (source.Attractor is { } attractor && ImpossibilityProofs.IsProvedByReachability(mdp, attractor, new Budget(stepsForProof, stop)));
        List<string> looser = LooserLimits();
        string remedies = string.Join(", or ", isProved ? looser : looser.Append("a longer --time"));
        if (!isProved) return (Verdict.NotFound, $"Not found in the time, which does not prove it impossible. Try {remedies}.");
        return (Verdict.ProvedImpossible,
            "Proved impossible: every intervention within the limits was followed to every outcome, and none leads to the target"
            + (limits.Avoid.IsEmpty ? "." : " without a risk of resting in an avoided cell type.")
            + (looser.Count > 0 ? $" Try {remedies}." : ""));
    }

    private string NothingCanChange(int[] stuck)
    {
        int[] barred = mdp.Network.Upstream(stuck).And(mdp.Problem.Network.Held.Free).Without(mdp.Flippable).GenesOn();
        string remedy = barred.Length == 0
            ? "Loosen --only or --allow."
            : $"Loosen --allow or --forbid to admit some of {Names(barred.OrderBy(gene => !stuck.Contains(gene)))}.";
        return $"Proved impossible: no gene that may be flipped can change {Names(stuck)}. {remedy}";
    }

    private List<string> LooserLimits()
    {
        List<string> looser = [];
        if (!limits.Avoid.IsEmpty) looser.Add("a narrower --avoid");
        if (!limits.Forbidden.IsEmpty) looser.Add("more genes (--allow, --forbid)");
        if (limits.OnlyValues is not null) looser.Add("either value for more genes (--only)");
        if (limits.MaxFlips < Math.Min(Limits.MostFlips, mdp.Flippable.CountOn())) looser.Add($"--max-flips {limits.MaxFlips + 1}");
        if (limits.MaxSteps < Limits.DefaultMaxSteps) looser.Add("a higher --max-steps");
        return looser;
    }

    private string Names(IEnumerable<int> genes)
    {
        Component[] named = [.. mdp.Problem.Network.ComponentsOf(genes)];
        string more = named.Length > MostNamed ? $" and {named.Length - MostNamed} more" : "";
        return string.Join(", ", named.Take(MostNamed).Select(gene => gene.Name)) + more;
    }
}
