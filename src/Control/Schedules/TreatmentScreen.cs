using PbnStac.Control.Problems;
using PbnStac.Control.Search.Beam;
using PbnStac.Dynamics.Simulation;
using PbnStac.Models;

namespace PbnStac.Control.Schedules;

/// <summary>Tries treatments on a few cells of a dish, with a different treatment in each lane. It only ranks them.</summary>
/// <param name="mdp">A problem with one question.</param>
/// <param name="simulator">Draws the cells.</param>
/// <param name="reference">What the cells should come to look like: an attractor that meets the goal if one is known, else the markers.</param>
internal sealed class TreatmentScreen(DecisionProcess mdp, DishSimulator simulator, Pattern reference)
{
    // A cell at the goal is worth 0, and any other this much plus up to 1 for its distance. More favours arriving now over getting nearer.
    private const double WorthOfMissing = 1, WorthOfAvoided = 10;

    // In the distance, an input and a marker weigh as much as this many other genes.
    private const int InputWeight = 20, MarkerWeight = 4;

    // A second look after so many updates a gene tells a steady marker from one that oscillates.
    private const int UpdatesPerGeneBetweenLooks = 4;

    private readonly Lanes lanes = new(mdp.Network, simulator.Rng);
    private readonly Goal goal = mdp.Problem.Question!.Goal;
    private readonly NetworkState compared = mdp.Relevant.Without(reference.Free);
    private readonly NetworkState inputs = mdp.Relevant.Without(reference.Free).And(mdp.Network.Inputs);
    private readonly NetworkState markers = mdp.Relevant.Without(mdp.Problem.Question!.Goal.Pattern.Free);

    /// <summary>From 0 for a state like the reference to 1 for its opposite.</summary>
    public double Distance(ReadOnlySpan<ulong> state)
    {
        int differing = CandidateScreen.Differences(state, reference.Values, compared)
            + InputWeight * CandidateScreen.Differences(state, reference.Values, inputs)
            + MarkerWeight * CandidateScreen.Differences(state, reference.Values, markers);
        return differing / Opposite;
    }

    private double Opposite => field > 0 ? field : field = 1 + compared.CountOn() + InputWeight * inputs.CountOn() + MarkerWeight * markers.CountOn();

    /// <summary>The mean worth of the dish's cells after each candidate; lower is better.</summary>
    /// <param name="dish">The cells.</param>
    /// <param name="candidates">The values that each treatment gives.</param>
    /// <param name="cells">How many cells to try each on.</param>
    /// <param name="stop">Ends the work early, when the figures mean nothing.</param>
    public double[] Run(Dish dish, IReadOnlyList<(int Gene, bool On)[]> candidates, int cells, CancellationToken stop)
    {
        var worths = new double[candidates.Count];
        foreach (var (state, weight) in Sample(dish, cells))
        {
            for (int first = 0; first < candidates.Count && !stop.IsCancellationRequested; first += Lanes.Count)
            {
                int count = Math.Min(Lanes.Count, candidates.Count - first);
                Treat(state, dish.Held, candidates, first, count);
                AddWorths(worths.AsSpan(first, count), weight);
            }
        }
        return worths;
    }

    /// <summary>Stratified: the cells that have yet to arrive get half of the draws, however few they are.</summary>
    private List<(NetworkState State, double Weight)> Sample(Dish dish, int cells)
    {
        var strata = dish.Groups.GroupBy(group => group.Origin.Attractor is { } attractor && goal.IsMetBy(attractor)).ToArray();
        List<(NetworkState, double)> sample = [];
        foreach (CellGroup[] groups in strata.Select(stratum => stratum.ToArray()))
        {
            double total = 0;
            double[] running = [.. groups.Select(group => total += group.Share)];
            int draws = cells / strata.Length;
            for (int draw = 0; draw < draws; draw++)
                sample.Add((simulator.Draw(groups[simulator.Rng.Weighted(running)].Origin, dish.Held), total / draws));
        }
        return sample;
    }

    private void Treat(NetworkState state, Pattern? held, IReadOnlyList<(int Gene, bool On)[]> candidates, int first, int count)
    {
        int[] heldGenes = held?.HeldGenes() ?? [];
        lanes.Release();
        lanes.Fill(state.Words);
        for (int lane = 0; lane < count; lane++)
        {
            foreach (int gene in heldGenes) lanes.Hold(lane, gene, held!.Values[gene]);
            foreach (var (gene, on) in candidates[first + lane]) lanes.Hold(lane, gene, on);
        }
        PerturbationKind kind = mdp.Problem.Limits.Perturbation;
        if (kind == PerturbationKind.Temporary) lanes.Settle();
        if (kind != PerturbationKind.Permanent) lanes.Release();
    }

    private void AddWorths(Span<double> worths, double weight)
    {
        int looks = lanes.Settle() ? 1 : 2;
        for (int look = 0; look < looks; look++)
        {
            if (look > 0) lanes.Settle(UpdatesPerGeneBetweenLooks * mdp.Network.Size);
            lanes.ReadStates();
            for (int lane = 0; lane < worths.Length; lane++) worths[lane] += weight * WorthOf(lanes.StateOf(lane)) / looks;
        }
    }

    private double WorthOf(ReadOnlySpan<ulong> state)
    {
        foreach (Pattern avoided in mdp.Problem.Limits.Avoid)
            if (avoided.Contains(state)) return WorthOfAvoided;
        return goal.Pattern.Contains(state) ? 0 : WorthOfMissing + Distance(state);
    }
}
