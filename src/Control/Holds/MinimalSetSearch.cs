using PbnStac.Dynamics.Logic;
using PbnStac.Models;

namespace PbnStac.Control.Holds;

/// <summary>Finds the minimal guaranteed sets, one size after another, by a search for hitting sets that counterexamples guide.</summary>
/// <remarks>
/// A set that fails has a counterexample, and each guaranteed superset must have a hold that blocks it. So only those holds are tried
/// next (Reiter's tree), and only the sets that block all counterexamples so far are checked.
/// </remarks>
internal sealed class MinimalSetSearch(HoldChoices choices, GuaranteeChecker checker, CancellationToken stop)
{
    // Each counterexample as the holds that block it, filed under the holds that it needs.
    private readonly SubsetIndex<NetworkState> blockers = new();
    private readonly SubsetIndex<Guarantee> working = new();

    /// <summary>False once a set has been accepted or rejected without proof.</summary>
    public bool IsExact { get; private set; } = true;

    /// <summary>The minimal sets of a size. All smaller sizes must have been gone through first.</summary>
    /// <exception cref="OperationCanceledException">The work was stopped.</exception>
    public IEnumerable<(int[] Set, Guarantee Guarantee)> OfSize(int size) => Extend([], size, NetworkState.Create(choices.Count, _ => true));

    /// <param name="set">The holds chosen so far.</param>
    /// <param name="more">How many are still to be added.</param>
    /// <param name="open">The holds that may be added; the others have been tried in an earlier branch.</param>
    private IEnumerable<(int[] Set, Guarantee Guarantee)> Extend(int[] set, int more, NetworkState open)
    {
        stop.ThrowIfCancellationRequested();
        if (working.Any(set, _ => true)) yield break;
        if (more == 0)
        {
            if (!blockers.Any(set, holds => !Blocks(set, holds)) && Check(set) is { Works: true } verdict) yield return (set, verdict.Guarantee);
            yield break;
        }

        foreach (int hold in Branches(set, more, open))
        {
            open = open.Flip(hold);
            if (choices.With(set, hold) is not { } larger) continue;
            foreach (var found in Extend(larger, more - 1, open)) yield return found;
        }
    }

    /// <summary>Holds of which every guaranteed superset within reach has at least one.</summary>
    private int[] Branches(int[] set, int more, NetworkState open)
    {
        var unblocked = new List<NetworkState>();
        blockers.Any(set, holds =>
        {
            if (!Blocks(set, holds)) unblocked.Add(holds.And(open));
            return false;
        });
        if (more == 1) return unblocked.Aggregate(open, (common, holds) => common.And(holds)).GenesOn();

        NetworkState[] narrowestFirst = [.. unblocked.OrderBy(holds => Bits.Count(holds.Words))];
        return CountDisjoint(narrowestFirst) > more ? [] : narrowestFirst.FirstOrDefault(open).GenesOn();
    }

    /// <summary>Counterexamples that share no blocker need a hold each.</summary>
    private int CountDisjoint(NetworkState[] counterexamples)
    {
        NetworkState taken = NetworkState.Zero(choices.Count);
        int count = 0;
        foreach (NetworkState holds in counterexamples)
        {
            if (Bits.NextInBoth(holds.Words, taken.Words, 0) >= 0) continue;
            taken = taken.Or(holds);
            count++;
        }
        return count;
    }

    private static bool Blocks(int[] set, NetworkState holds)
    {
        foreach (int hold in set)
            if (holds[hold]) return true;
        return false;
    }

    private Verdict Check(int[] set)
    {
        Verdict verdict = checker.Check(choices.PatternOf(set));
        IsExact &= verdict.Guarantee is Guarantee.Proved or Guarantee.Fails;
        if (verdict.Works) working.At(set).Add(verdict.Guarantee);
        else if (verdict.Counterexamples.Count == 0) File(set, NetworkState.Create(choices.Count, hold => !set.Contains(hold)));
        foreach (Counterexample way in verdict.Counterexamples)
        {
            int[] needed = Array.FindAll(set, hold => Array.Exists(choices.ValuesOf(hold), value => way.Names(value.Gene)));
            bool IsBlocker(int hold) => Array.Exists(choices.ValuesOf(hold), value => way.IsBlockedBy(value.Gene, value.On));
            File(needed, NetworkState.Create(choices.Count, IsBlocker));
        }
        return verdict;
    }

    /// <summary>Keeps a counterexample, unless a known one needs no more and is harder to block.</summary>
    private void File(int[] needed, NetworkState holds)
    {
        if (blockers.Any(needed, known => IsSubset(known, holds))) return;
        List<NetworkState> same = blockers.At(needed);
        same.RemoveAll(known => IsSubset(holds, known));
        same.Add(holds);
    }

    private static bool IsSubset(NetworkState some, NetworkState all)
    {
        for (int w = 0; w < some.Words.Length; w++)
            if ((some.Words[w] & ~all.Words[w]) != 0) return false;
        return true;
    }
}
