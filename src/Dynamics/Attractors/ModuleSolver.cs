using PbnStac.Dynamics.Logic;
using PbnStac.Dynamics.Simulation;
using PbnStac.Dynamics.Solving;
using PbnStac.Dynamics.Symbolic;
using PbnStac.Models;

namespace PbnStac.Dynamics.Attractors;

/// <summary>What is known of some genes with certain reduced rules. It holds in every subspace that gives them those rules.</summary>
/// <param name="genes">The genes, rising.</param>
/// <param name="signature">Stands for their reduced rules.</param>
internal sealed class ModuleSolver(int[] genes, string signature)
{
    private readonly List<LocalAttractor> attractors = [];
    private bool wasTooLargeToEnumerate, hasSmallAttractor, hasAskedForFirst, wasTooLargeForDiagrams;
    private (Pattern? Inner, bool IsProved)? trapSpace;

    public int[] Genes => genes;

    /// <summary>The attractors found so far.</summary>
    public IReadOnlyList<LocalAttractor> Attractors => attractors;

    /// <summary>Those that a thorough walk from the large oscillation beside them did not reach.</summary>
    public HashSet<LocalAttractor> OutOfReach { get; } = [];

    /// <summary>Whether the exact methods have failed on it before, so that further attempts can be brief.</summary>
    public bool IsEstimated { get; set; }

    /// <summary>A known attractor that the cell is in, or is known to reach. The cell is moved there.</summary>
    public LocalAttractor? Recall(Trajectory cell)
    {
        LocalAttractor? met = attractors.Find(attractor => attractor.States.Contains(cell.Words));
        if (met is not null) return met;
        LocalAttractor? reached = attractors.Find(attractor => attractor.Basin?.Contains(cell.Words) == true);
        if (reached is not null) cell.Load(reached.PutInto(cell.State).Words);
        return reached;
    }

    /// <summary>The same by visiting a few thousand states, unless that has only ever failed. No other free gene may regulate these.</summary>
    public LocalAttractor? SolveIfSmall(ReducedNetwork network, Trajectory cell)
    {
        if (Recall(cell) is { } known) return known;
        return wasTooLargeToEnumerate && !hasSmallAttractor ? null : Enumerate(network, cell, network.Whole.Thresholds.MostStatesEnumerated);
    }

    /// <summary>The same on decision diagrams; null past the budget.</summary>
    public LocalAttractor? Solve(ReducedNetwork network, Trajectory cell, CancellationToken stop)
    {
        Pattern part = network.SpaceOf(genes);
        SymbolicAttractors symbolic = network.Whole.SymbolicAttractors;
        if (!hasAskedForFirst) Accept(symbolic.First(part, signature, stop));
        hasAskedForFirst = true;
        if (Recall(cell) is null && !wasTooLargeForDiagrams) Accept(symbolic.From(part, cell.State, stop));
        if (Recall(cell) is { } found) return found;
        return genes.Length <= network.Whole.Thresholds.MostGenesEnumerated ? Enumerate(network, cell, int.MaxValue) : null;
    }

    /// <summary>The same by visiting up to so many states.</summary>
    public LocalAttractor? Enumerate(ReducedNetwork network, Trajectory cell, int mostStates)
    {
        StateSet? states = new BottomComponents(cell, network.SpaceOf(genes).Free, mostStates).From(cell.State).FirstOrDefault();
        wasTooLargeToEnumerate |= states is null;
        if (states is null) return null;
        hasSmallAttractor = true;
        cell.Load(states[0]);
        if (Recall(cell) is { } known) return known;
        attractors.Add(new LocalAttractor(network.Whole, network.Space, StateDiagram.Of(states, genes)));
        return attractors[^1];
    }

    /// <summary>Values of some of the genes that last once they are reached, or null, and whether null proves that there are none.</summary>
    public (Pattern? Inner, bool IsProved) InnerTrapSpace(ReducedNetwork network) =>
        trapSpace ??= genes is [int only] ? (LastingValue(network, only), true) : TrapSpaceSolver.Inside(network.Whole, network.Space, genes);

    private static Pattern? LastingValue(ReducedNetwork network, int gene)
    {
        foreach (bool on in (ReadOnlySpan<bool>)[false, true])
        {
            Pattern half = network.Space.With(gene, on);
            if (!network.Whole.CanLeave(gene, half.Values.Words, half.Free.Words)) return Pattern.Any(half.Length).With(gene, on);
        }
        return null;
    }

    private void Accept(LocalAttractor? found)
    {
        wasTooLargeForDiagrams |= found is null;
        if (found is null) return;
        attractors.RemoveAll(known => known.First.Equals(found.First));
        attractors.Add(found);
    }
}
