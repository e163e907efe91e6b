using System.Collections.Immutable;
using PbnStac.Control.Problems;
using PbnStac.Control.Search;
using PbnStac.Control.Strategies;
using PbnStac.Models;

namespace PbnStac.Control.Protocols;

/// <summary>Reads the steps for one source and goal out of a strategy.</summary>
internal sealed class ProtocolWriter(Problem problem, Strategy strategy)
{
    private readonly Dictionary<Goal, string> ids = problem.Attractors.ToDictionary(known => known.Identity, known => known.Id);

    public string? IdOf(Goal attractor) => ids.GetValueOrDefault(attractor);

    /// <summary>The steps in breadth-first order, likelier outcomes first.</summary>
    public ImmutableArray<ProtocolStep> Steps(IEnumerable<int> starts, int goal)
    {
        var order = new Numbering();
        foreach (int place in starts.Where(place => strategy.MoveAt(place, goal) is not null)) order.Of(place);
        var steps = ImmutableArray.CreateBuilder<ProtocolStep>();
        while (steps.Count < order.Order.Count)
        {
            Place place = strategy.Places[order.Order[steps.Count]];
            Move move = strategy.MoveAt(order.Order[steps.Count], goal)!;
            ImmutableArray<StepOutcome> outcomes = [.. Likeliest(move).Select(outcome => outcome.Rest < 0
                ? new StepOutcome(Pattern.Any(place.View.Length), null, outcome.Probability, IsTarget: false, NextStep: null) { DoesNotRest = true }
                : new StepOutcome(
                    strategy.Places[outcome.Rest].View,
                    IdOf(strategy.Places[outcome.Rest].Attractor),
                    outcome.Probability,
                    strategy.Goals[goal].IsMetBy(strategy.Places[outcome.Rest].Attractor),
                    strategy.MoveAt(outcome.Rest, goal) is null ? null : order.Of(outcome.Rest)))];
            steps.Add(new ProtocolStep(
                place.View,
                IdOf(place.Attractor),
                [.. move.Flips.Genes.Select(gene => new Flip(new GeneId(gene), !place.View.Values[gene]))],
                outcomes,
                [.. Measure(outcomes).Select(gene => new GeneId(gene))],
                move.Samples == Move.Exact ? null : move.Samples));
        }
        return steps.ToImmutable();
    }

    public static IEnumerable<Outcome> Likeliest(Move move) =>
        move.Outcomes.OrderByDescending(outcome => outcome.Probability).ThenBy(outcome => outcome.Rest);

    // Two outcomes that both finish the protocol need not be told apart.
    private static int[] Measure(ImmutableArray<StepOutcome> outcomes)
    {
        StepOutcome[] resting = [.. outcomes.Where(outcome => outcome.State.Free.CountOn() < outcome.State.Length)];
        return TellingGenes.For([.. resting.Select(outcome => outcome.State)], (a, b) => !(resting[a].IsTarget && resting[b].IsTarget));
    }
}
