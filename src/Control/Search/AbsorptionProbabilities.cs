using System.Numerics;
using PbnStac.Control.Problems;
using PbnStac.Dynamics.Attractors;
using PbnStac.Dynamics.Simulation;
using PbnStac.Models;

namespace PbnStac.Control.Search;

/// <summary>For a small network, the exact probability that each state comes to rest in each place.</summary>
internal sealed class AbsorptionProbabilities
{
    // Time and memory double with each gene.
    private const int MostGenes = 12;

    // Iteration ends when no state lacks more probability than this, and is given up after so many multiplications.
    private const double Negligible = 1e-12, MostWork = 2e9;

    private readonly DecisionProcess mdp;
    private readonly int[] genes;
    private readonly double[][] ends;

    private AbsorptionProbabilities(DecisionProcess mdp)
    {
        this.mdp = mdp;
        Pattern space = mdp.Problem.Network.Held;
        genes = space.Free.GenesOn();
        NetworkState[] states = [.. Enumerable.Range(0, 1 << genes.Length).Select(number => StateOf(number, space))];
        var components = new BottomComponents(new Trajectory(mdp.Network, new Rng(0)), space.Free, int.MaxValue);
        foreach (StateSet attractor in states.SelectMany(components.From)) mdp.Catalog.Locate(attractor.StateAt(0));

        int width = (mdp.RestingStates.Count / Vector<double>.Count + 1) * Vector<double>.Count;
        ends = [.. states.Select(_ => new double[width])];
        var transient = new List<(int State, (int To, double Share)[] Jumps)>();
        foreach (var (number, state) in states.Index())
        {
            if (mdp.Catalog.Find(state.Words) is >= 0 and int rest) ends[number][rest] = 1;
            else transient.Add((number, JumpsFrom(number, state)));
        }
        IsSolved = mdp.Catalog.Attractors.All(attractor => attractor.Stationary is not null) && GaussSeidel(transient, width);
    }

    private bool IsSolved { get; }

    /// <summary>Null where the network is too large, or leaves its transients too slowly, to be solved.</summary>
    public static AbsorptionProbabilities? For(DecisionProcess mdp) =>
        Fits(mdp) && new AbsorptionProbabilities(mdp) is { IsSolved: true } exact ? exact : null;

    public static bool Fits(DecisionProcess mdp) => !mdp.Switches.AreHolds && mdp.Problem.Network.Held.Free.CountOn() <= MostGenes;

    public Measurement Measure(Trial trial)
    {
        RestingState rest = mdp.RestingStates[trial.From];
        int StartAt(NetworkState state) => NumberOf(mdp.Problem.Network.Flipped(state, trial.Flips.Genes));
        bool isKnown = rest.View.IsState || trial.Flips.Moment is not null;
        double[] mixed = isKnown ? ends[StartAt(trial.Flips.Moment ?? rest.Witness)] : new double[ends[0].Length];
        if (!isKnown) Average(mixed, [.. rest.Attractor.Stationary!.Select((share, i) => (StartAt(rest.Attractor.StateAt(i)), share))]);
        double total = mixed.Sum();
        return new(trial.From, trial.Flips, Measurement.Exact,
            [.. mixed.Select((chance, end) => new Outcome(end, chance / total)).Where(outcome => outcome.Probability > 0)]);
    }

    private (int To, double Share)[] JumpsFrom(int number, NetworkState state)
    {
        double[] rates = [.. genes.Select(gene => mdp.Network.FlipChance(gene, state.Words))];
        double total = rates.Sum();
        return [.. rates.Select((rate, i) => (To: number ^ (1 << i), Share: rate / total)).Where(jump => jump.Share > 0)];
    }

    private bool GaussSeidel(List<(int State, (int To, double Share)[] Jumps)> transient, int width)
    {
        long possible = -1;
        for (double work = 0; work < MostWork; work += (transient.Count + 1.0) * width)
        {
            double missing = 0;
            foreach (var (state, jumps) in transient) missing = Math.Max(missing, 1 - Average(ends[state], jumps));
            if (missing >= Negligible) continue;

            // Proofs rest on which outcomes are possible, so even the rarest must have reached every state that can lead to it.
            long before = possible;
            possible = ends.Sum(row => (long)row.Length - row.AsSpan().Count(0.0));
            if (possible == before) return true;
        }
        return false;
    }

    private NetworkState StateOf(int number, Pattern space) => space.Values.Flip([.. genes.Where((_, i) => (number >> i & 1) != 0)]);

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
