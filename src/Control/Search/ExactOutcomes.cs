using System.Numerics;
using PbnStac.Control.Problems;
using PbnStac.Dynamics.Attractors;
using PbnStac.Dynamics.Simulation;
using PbnStac.Models;

namespace PbnStac.Control.Search;

/// <summary>For a small network, the exact probability that each state comes to rest in each place.</summary>
internal sealed class ExactOutcomes
{
    private const int MostGenes = 12;
    private const double Negligible = 1e-12, MostWork = 2e9;

    private readonly Arena arena;
    private readonly int[] genes;
    private readonly double[][] ends;

    private ExactOutcomes(Arena arena)
    {
        this.arena = arena;
        Pattern space = arena.Problem.Network.Held;
        genes = space.Free.GenesOn();
        NetworkState[] states =
            [.. Enumerable.Range(0, 1 << genes.Length).Select(x => space.Values.Flip([.. genes.Where((_, i) => (x >> i & 1) != 0)]))];
        var components = new BottomComponents(new Trajectory(arena.Network, new Rng(0)), space.Free, int.MaxValue);
        foreach (StateSet attractor in states.SelectMany(components.From)) arena.Catalog.Locate(attractor.StateAt(0));

        int width = (arena.Rests.Count / Vector<double>.Count + 1) * Vector<double>.Count;
        ends = [.. states.Select(_ => new double[width])];
        var moving = new List<(int State, (int To, double Share)[] Jumps)>();
        foreach (var (x, state) in states.Index())
        {
            if (arena.Catalog.Find(state.Words) is >= 0 and int rest)
            {
                ends[x][rest] = 1;
                continue;
            }
            double[] rates = [.. genes.Select(gene => arena.Network.FlipChance(gene, state.Words))];
            double total = rates.Sum();
            moving.Add((x, [.. rates.Select((rate, i) => (x ^ (1 << i), rate / total)).Where(jump => jump.Item2 > 0)]));
        }

        for (double work = 0; !IsSolved && work < MostWork; work += (moving.Count + 1.0) * width)
        {
            double missing = 0;
            foreach (var (x, jumps) in moving) missing = Math.Max(missing, 1 - Average(ends[x], jumps));
            IsSolved = missing < Negligible;
        }
    }

    private bool IsSolved { get; }

    /// <summary>Null where the network is too large, or leaves its transients too slowly, to be solved.</summary>
    public static ExactOutcomes? For(Arena arena) => Fits(arena) && new ExactOutcomes(arena) is { IsSolved: true } exact ? exact : null;

    public static bool Fits(Arena arena) => arena.Problem.Network.Held.Free.CountOn() <= MostGenes;

    public Move Measure(Trial trial)
    {
        Rest rest = arena.Rests[trial.Rest];
        double[] mixed = rest.View.IsState ? ends[NumberOf(rest.Witness.Flip(trial.Flips.Genes))] : new double[ends[0].Length];
        if (!rest.View.IsState)
            Average(mixed,
                [.. rest.Attractor.Stationary!.Select((share, i) => (NumberOf(rest.Attractor.StateAt(i).Flip(trial.Flips.Genes)), share))]);
        double total = mixed.Sum();
        return new(trial.Rest, trial.Flips, Move.Exact,
            [.. mixed.Select((chance, end) => new Outcome(end, chance / total)).Where(outcome => outcome.Probability > 0)]);
    }

    private int NumberOf(NetworkState state)
    {
        int number = 0;
        for (int i = 0; i < genes.Length; i++) number |= state[genes[i]] ? 1 << i : 0;
        return number;
    }

    /// <summary>Sets <paramref name="result"/> to the weighted mean of other states' rows, and returns its total.</summary>
    private double Average(double[] result, (int To, double Share)[] jumps)
    {
        Vector<double> total = default;
        for (int k = 0; k < result.Length; k += Vector<double>.Count)
        {
            Vector<double> sum = default;
            foreach (var (to, share) in jumps) sum += new Vector<double>(ends[to], k) * share;
            sum.CopyTo(result, k);
            total += sum;
        }
        return Vector.Sum(total);
    }
}
