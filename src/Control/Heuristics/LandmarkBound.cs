using PbnStac.Control.Problems;
using PbnStac.Dynamics.Logic;
using PbnStac.Models;

namespace PbnStac.Control.Heuristics;

/// <summary>What every run from a source to the goal needs at least. Both figures are infinite where there is proved to be no such run.</summary>
/// <param name="Steps">The interventions.</param>
/// <param name="Cost">Their cost, in the units of <see cref="DecisionProcess.CostOf"/>.</param>
internal readonly record struct LowerBound(double Steps, double Cost);

/// <summary>Proves lower bounds by landmarks with cost partitioning, as LM-cut does (Helmert and Domshlak, 2009).</summary>
/// <remarks>
/// A cell leaves a trap space only when one of the genes fixed in it is flipped. So each trap space around the source that excludes the goal is a
/// landmark. The cheapest gene of a landmark is charged, its price is taken off the others, and that is repeated until no landmark is left.
/// One flip can set any level, so a multi-valued gene counts once, under its first Boolean gene.
/// </remarks>
internal sealed class LandmarkBound
{
    private readonly DecisionProcess mdp;
    private readonly CompiledNetwork network;
    private readonly NetworkState values;
    private readonly double[] prices;
    private readonly ulong[] free;

    // The genes freed so far, in order, so that an attempt can be undone.
    private readonly List<int> trail = [];

    private LandmarkBound(DecisionProcess mdp, Pattern source, Func<int, double> priceOf)
    {
        this.mdp = mdp;
        network = mdp.Network;
        values = source.Values;
        free = [.. network.TrapSpaceAround(source).Free.Words];
        prices = [.. Enumerable.Range(0, network.Size).Select(gene => priceOf(gene) * LeastFlipsIfUsed(gene))];

        // An input that is right already has to be flipped back.
        int LeastFlipsIfUsed(int gene) => network.Inputs[gene] && Markers[gene] == values[gene] ? 2 : 1;
    }

    private Pattern Markers => mdp.Needed;

    /// <param name="mdp">A problem with one question.</param>
    /// <param name="source">The pattern of an attractor that does not meet the goal.</param>
    public static LowerBound From(DecisionProcess mdp, Pattern source)
    {
        double flips = Math.Max(1, new LandmarkBound(mdp, source, _ => 1).Total());
        double steps = Math.Ceiling(flips / mdp.MaxFlips);
        if (!mdp.HasCosts) return new(steps, steps);
        return new(steps, Math.Max(steps * mdp.CheapestStep, new LandmarkBound(mdp, source, mdp.ShareOfStep).Total()));
    }

    private double Total()
    {
        double total = 0;
        int[] wrong = values.Xor(Markers.Values).Without(Markers.Free).GenesOn();
        int[] regulatorsFirst = [.. mdp.GenesInOrderOfRegulation.Intersect(wrong)];
        foreach (int marker in regulatorsFirst)
        {
            while (!Bits.Get(free, marker))
            {
                List<int> landmark = LandmarkFor(marker);
                if (landmark.Count == 0) return double.PositiveInfinity;
                double least = landmark.Min(gene => prices[gene]);
                total += least;
                foreach (int gene in landmark) prices[gene] -= least;
                foreach (int gene in landmark.Where(gene => prices[gene] <= 0)) FreeAllLevels(gene);
            }
        }
        return total;
    }

    /// <summary>Flippable genes without which the marker cannot change. Far genes are given up first, which keeps landmarks apart.</summary>
    private List<int> LandmarkFor(int marker)
    {
        List<int> landmark = [];
        int atStart = trail.Count;
        IEnumerable<int> flippable = FixedRegulatorsNearestFirst(marker).Where(gene => mdp.Flippable[gene]);
        foreach (int gene in network.Source.ComponentsOf(flippable).Select(component => component.First).Reverse())
        {
            int before = trail.Count;
            FreeAllLevels(gene, stopAt: marker);
            if (!Bits.Get(free, marker)) continue;
            UndoTo(before);
            landmark.Add(gene);
        }
        UndoTo(atStart);
        return landmark;
    }

    private List<int> FixedRegulatorsNearestFirst(int marker)
    {
        List<int> found = [marker];
        HashSet<int> seen = [marker];
        for (int i = 0; i < found.Count; i++)
            found.AddRange(network.Parents[found[i]].Where(parent => !Bits.Get(free, parent) && seen.Add(parent)));
        return found;
    }

    private void FreeAllLevels(int first, int stopAt = -1)
    {
        for (int gene = first; gene < first + network.Source.ComponentOf(first).MaxLevel; gene++)
            if (mdp.Flippable[gene]) Free(gene, stopAt);
    }

    /// <summary>Widens the trap space so that the gene is free in it.</summary>
    private void Free(int gene, int stopAt)
    {
        if (Bits.Get(free, gene)) return;
        Bits.Flip(free, gene);
        trail.Add(gene);
        for (int i = trail.Count - 1; i < trail.Count && trail[i] != stopAt; i++)
        {
            foreach (int child in network.Children[trail[i]])
            {
                if (Bits.Get(free, child) || !network.CanLeave(child, values.Words, free)) continue;
                Bits.Flip(free, child);
                trail.Add(child);
            }
        }
    }

    private void UndoTo(int count)
    {
        for (int i = count; i < trail.Count; i++) Bits.Flip(free, trail[i]);
        trail.RemoveRange(count, trail.Count - count);
    }
}
