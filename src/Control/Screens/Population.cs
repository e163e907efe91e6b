using System.Collections.Immutable;
using PbnStac.Control.Holds;
using PbnStac.Control.Problems;
using PbnStac.Dynamics;
using PbnStac.Dynamics.Logic;
using PbnStac.Dynamics.Simulation;
using PbnStac.Models;

namespace PbnStac.Control.Screens;

/// <summary>A distribution of first states: a uniformly random state of a subspace, in which some groups of genes are then drawn anew.</summary>
internal sealed record Population(Pattern Space, ImmutableArray<StartGroup> Groups)
{
    // The moments that stand for oscillations whose stationary distribution is not known, in all and at least for each.
    // Their own sampling error is not in the intervals, so they must be many more than the cells of a set.
    private const int Moments = 32_768, LeastMomentsEach = 16;

    /// <summary>A population for each source. An oscillation is met at an arbitrary moment.</summary>
    public static IEnumerable<Population> Of(IReadOnlyList<CellSource> sources, BooleanNetwork network, Rng rng, CancellationToken stop)
    {
        int moments = Math.Max(LeastMomentsEach, Moments / sources.Count);
        foreach (CellSource source in sources)
        {
            stop.ThrowIfCancellationRequested();
            yield return source.Attractor is { } oscillation
                ? new Population(source.States, [MomentsOf(oscillation, moments, network, rng, stop)])
                : new Population(source.States, [.. network.MultiValued.Select(gene => LevelsOf(gene, source.States))]);
        }
    }

    /// <summary>The same for some of the genes.</summary>
    public Population On(Subnetwork part) => new(
        part.Project(Space),
        [.. Groups.Select(group => group.Renumbered(part.NumberOf)).Where(group => !group.Genes.IsEmpty)]);

    /// <summary>Each level alike, where random bits would leave gaps.</summary>
    private static StartGroup LevelsOf(Component gene, Pattern space)
    {
        (int low, int high) = gene.RangeIn(space);
        int[] levels = [.. Enumerable.Range(low, high - low + 1)];
        return new([.. gene.Positions], [.. levels.Select(level => NetworkState.Create(gene.MaxLevel, i => i < level))],
            [.. levels.Select(_ => 1.0)]);
    }

    private static StartGroup MomentsOf(Attractor oscillation, int moments, BooleanNetwork network, Rng rng, CancellationToken stop)
    {
        int[] varying = oscillation.Pattern.Free.GenesOn();
        NetworkState Varying(NetworkState state) => NetworkState.Create(varying.Length, i => state[varying[i]]);
        if (oscillation.Size <= moments && oscillation.Stationary is { } shares)
            return new([.. varying], [.. shares.Select((_, i) => Varying(oscillation.StateAt(i)))], [.. shares]);

        var cell = new Trajectory(CompiledNetwork.Of(network), rng);
        var clock = new RandomMoments(cell, rng);
        var states = new NetworkState[moments];
        for (int i = 0; i < moments; i++)
        {
            stop.ThrowIfCancellationRequested();
            clock.BeginIn(oscillation);
            states[i] = Varying(cell.State);
        }
        return new([.. varying], [.. states], [.. states.Select(_ => 1.0)]);
    }
}
