using System.Collections.Concurrent;
using PbnStac.Dynamics.Logic;
using PbnStac.Dynamics.Simulation;
using PbnStac.Dynamics.Symbolic;
using PbnStac.Models;

namespace PbnStac.Dynamics.Attractors;

/// <summary>Finds large local attractors on decision diagrams, and keeps the work on one network within bounds. Shared by all threads.</summary>
internal sealed class SymbolicAttractors(CompiledNetwork network)
{
    // A pivot inside the attractor saves a whole round of reachability, and simulation is far cheaper.
    private const int WarmUpRounds = 8, WarmUpJumpsPerGene = 8;

    private readonly ConcurrentDictionary<string, Lazy<LocalAttractor?>> firstFound = [];
    private long spent;

    /// <summary>
    /// An attractor of the free genes of <paramref name="part"/>, or null past the budget. It is found once for each
    /// <paramref name="signature"/>, and from a state that depends on nothing else, so all threads and processes get the same.
    /// </summary>
    public LocalAttractor? First(Pattern part, string signature, CancellationToken stop)
    {
        LocalAttractor? found = firstFound.GetOrAdd(signature, _ => new(() => From(part, part.Values, stop))).Value;
        if (found is null && stop.IsCancellationRequested) firstFound.TryRemove(signature, out _);
        return found;
    }

    /// <summary>An attractor that a state can reach, with its basin, or null past the budget.</summary>
    public LocalAttractor? From(Pattern part, NetworkState start, CancellationToken stop)
    {
        Thresholds limits = network.Thresholds;
        var budget = new Budget(Interlocked.Read(ref spent) < limits.StepsInAll ? limits.StepsPerOscillation : limits.StepsWhenSpent, stop);
        StateSpace.TryAnswer(network, part, budget, space => Search(space, part, start), out LocalAttractor? found);
        Interlocked.Add(ref spent, budget.Spent);
        return found;
    }

    // A pivot is in an attractor when all that it can reach can reach it back (Xie and Beerel).
    private LocalAttractor Search(StateSpace space, Pattern part, NetworkState start)
    {
        var rng = new Rng(0);
        var cell = new Trajectory(network, rng);
        var walk = new EscapeWalk(network, cell, rng);
        cell.Hold(part);
        while (true)
        {
            cell.Load(start.With(part).Words);
            walk.Run(WarmUpRounds, WarmUpJumpsPerGene * part.Free.CountOn());
            SymbolicSet pivot = space.Of(cell.State);
            SymbolicSet ahead = space.Forward(pivot);
            SymbolicSet behind = space.Backward(pivot);
            SymbolicSet beyond = ahead - behind;
            if (beyond.IsEmpty) return new LocalAttractor(network, part, space.Freeze(ahead), space.Freeze(behind));
            start = space.Draw(beyond, rng);
        }
    }
}
