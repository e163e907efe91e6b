using PbnStac.Dynamics;
using PbnStac.Dynamics.Attractors;
using PbnStac.Dynamics.Simulation;
using PbnStac.Models;

namespace PbnStac.Control.Problems;

/// <summary>Takes a cell to an arbitrary moment of its oscillation. Nothing is carried over from one run to the next.</summary>
internal sealed class RandomMoments(Trajectory cell, Rng rng)
{
    // The updates a gene for which a part too large to solve is simulated. More let slower changes mix, and cost time in proportion.
    private const int UpdatesPerGene = 40;

    private readonly Dictionary<LocalAttractor, double[]> runningShares = [];

    /// <summary>Whether the moments follow the stationary distribution exactly, rather than a simulation of limited length.</summary>
    public static bool AreExactIn(Attractor attractor) => attractor.IsProved && attractor.Parts.All(IsSolved);

    /// <summary>Starts a run in the attractor.</summary>
    public void BeginIn(Attractor attractor)
    {
        cell.Load((AreExactIn(attractor) ? attractor.Witness : attractor.RandomState(rng)).Words);
        WaitIn(attractor);
    }

    /// <summary>Lets time pass for a cell that is in the attractor.</summary>
    public void WaitIn(Attractor attractor)
    {
        if (attractor.IsFixedPoint) return;
        NetworkState state = cell.State;
        NetworkState simulated = attractor.Pattern.Free;
        foreach (LocalAttractor part in attractor.IsProved ? attractor.Parts.Where(IsSolved) : [])
        {
            state = state.Without(part.Genes).Or(part.StateAt(rng.Weighted(RunningShares(part))));
            simulated = simulated.Without(part.Genes);
        }
        cell.Load(state.Words);

        // Idle updates count: skipping them would favour the states that are left quickly. So does either parity.
        int[] genes = simulated.GenesOn();
        if (genes.Length > 0) cell.StepAmong(genes, UpdatesPerGene * genes.Length + rng.Below(2));
    }

    private static bool IsSolved(LocalAttractor part) => part.Count <= part.MostStatesSolved;

    private double[] RunningShares(LocalAttractor part)
    {
        if (runningShares.TryGetValue(part, out double[]? running)) return running;
        double total = 0;
        return runningShares[part] = [.. part.Stationary.Select(share => total += share)];
    }
}
