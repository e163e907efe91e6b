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
        var order = new Renumbering();
        foreach (int place in starts.Where(place => strategy.ChoiceAt(place, goal) is not null)) order.Of(place);
        var steps = ImmutableArray.CreateBuilder<ProtocolStep>();
        while (steps.Count < order.Order.Count)
        {
            StrategyState place = strategy.States[order.Order[steps.Count]];
            Measurement move = strategy.ChoiceAt(order.Order[steps.Count], goal)!;
            ImmutableArray<StepOutcome> outcomes = [.. Likeliest(move).Select(outcome => outcome.To < 0
                ? new StepOutcome(Pattern.Any(place.View.Length), null, outcome.Probability, IsTarget: false, NextStep: null) { DoesNotRest = true }
                : new StepOutcome(
                    strategy.States[outcome.To].View,
                    IdOf(strategy.States[outcome.To].Attractor),
                    outcome.Probability,
                    strategy.Goals[goal].IsMetBy(strategy.States[outcome.To].Attractor),
                    strategy.ChoiceAt(outcome.To, goal) is null ? null : order.Of(outcome.To)))];
            steps.Add(new ProtocolStep(
                place.View,
                IdOf(place.Attractor),
                [.. move.Flips.Genes.Select(gene => new Flip(new GeneId(gene), !place.View.Values[gene]))],
                outcomes,
                [.. Measure(outcomes).Select(gene => new GeneId(gene))],
                move.Samples == Measurement.Exact ? null : move.Samples));
        }
        return steps.ToImmutable();
    }

    public static IEnumerable<Outcome> Likeliest(Measurement move) =>
        move.Outcomes.OrderByDescending(outcome => outcome.Probability).ThenBy(outcome => outcome.To);

    // Two outcomes that both finish the protocol need not be told apart.
    private static int[] Measure(ImmutableArray<StepOutcome> outcomes)
    {
        StepOutcome[] resting = [.. outcomes.Where(outcome => outcome.State.Free.CountOn() < outcome.State.Length)];
        return DistinguishingGenes.For([.. resting.Select(outcome => outcome.State)], (a, b) => !(resting[a].IsTarget && resting[b].IsTarget));
    }
}
