using System.Numerics;
using PbnStac.Control.Problems;
using PbnStac.Dynamics.Simulation;
using PbnStac.Models;

namespace PbnStac.Control.Search;

/// <summary>Guesses how far a state is from the goal, by comparing it with one attractor that meets the goal.</summary>
/// <remarks>Only the order of the search depends on these guesses; no reported figure does.</remarks>
internal sealed class Compass
{
    private const int MostRepairs = 12;

    private readonly Player player;
    private readonly Pattern goal;
    private readonly NetworkState wanted, compared, inputs, markers;
    private readonly int inputWeight, markerWeight;
    private readonly Dictionary<NetworkState, double> repairs = [];

    /// <param name="player">Its cell is moved about.</param>
    /// <param name="goal">The values to reach.</param>
    /// <param name="beacon">An attractor that has them.</param>
    /// <param name="relevant">The genes that can affect them.</param>
    public Compass(Player player, Pattern goal, Pattern beacon, NetworkState relevant)
    {
        (this.player, this.goal, wanted) = (player, goal, beacon.Values);
        compared = relevant.Without(beacon.Free);
        inputs = compared.And(player.Arena.Network.Inputs);
        markers = compared.Without(goal.Free);

        // No one weighting suits every model, so each exploration draws its own.
        bool isWholeState = markers.Equals(compared);
        inputWeight = isWholeState ? 1 << player.Rng.Below(6) : player.Rng.Below(3);
        markerWeight = isWholeState ? 0 : 2 << player.Rng.Below(5);
    }

    /// <summary>The genes whose values differ from the beacon's.</summary>
    public NetworkState Differences(NetworkState state) => state.Xor(wanted).And(compared);

    /// <summary>A weighted count of <see cref="Differences"/>.</summary>
    public int Distance(ReadOnlySpan<ulong> state)
    {
        int distance = 0;
        for (int w = 0; w < state.Length; w++)
        {
            ulong differ = (state[w] ^ wanted.Words[w]) & compared.Words[w];
            distance += BitOperations.PopCount(differ) + inputWeight * BitOperations.PopCount(differ & inputs.Words[w])
                + markerWeight * BitOperations.PopCount(differ & markers.Words[w]);
        }
        return distance;
    }

    /// <summary>The interventions that a greedy repair would take: set the inputs, then mend one feedback loop at a time.</summary>
    public double StepsLeft(NetworkState state)
    {
        int[] wrongInputs = Differences(state).And(inputs).And(player.Arena.Flippable).GenesOn();
        double steps = (wrongInputs.Length + Repairs(After(state, wrongInputs), MostRepairs)) / player.Arena.MaxFlips;
        return Math.Max(1, 0.6 * Math.Ceiling(steps) + 0.4 * steps);
    }

    private double Repairs(NetworkState state, int depth)
    {
        if (goal.Contains(state)) return 0;
        if (repairs.TryGetValue(state, out double known)) return known;
        NetworkState wrong = Differences(state), usable = wrong.And(player.Arena.Flippable);
        int left = wrong.CountOn();
        double flips = player.Arena.MaxFlips + Math.Log2(1 + left);
        if (depth > 0 && (Best(state, left, LastingFlips.In(player.Arena.Network, state, usable, player.Arena.MaxFlips), surcharge: 0)
            ?? Best(state, left, usable.GenesOn().Select(gene => Intervention.Of(gene)), surcharge: 1)) is var (next, price))
        {
            flips = price + Repairs(next, depth - 1);
        }
        return repairs[state] = flips;
    }

    private (NetworkState Next, int Price)? Best(NetworkState state, int left, IEnumerable<Intervention> choices, int surcharge)
    {
        (NetworkState, int)? best = null;
        double bestGain = 0;
        foreach (Intervention flips in choices)
        {
            NetworkState next = After(state, flips.Genes);
            double gain = (left - (goal.Contains(next) ? 0 : Differences(next).CountOn())) / (double)flips.Genes.Length;
            if (gain > bestGain) (best, bestGain) = ((next, flips.Genes.Length + surcharge), gain);
        }
        return best;
    }

    private NetworkState After(NetworkState state, int[] flips)
    {
        Trajectory cell = player.Cell;
        cell.Load(state.Words);
        foreach (int gene in flips) cell.Flip(gene);
        cell.Run(100 + 4 * state.Length);
        return cell.State;
    }
}
