using PbnStac.Control.Problems;
using PbnStac.Control.Strategies;
using PbnStac.Models;

namespace PbnStac.Reports.Data;

/// <summary>Restates a trained strategy for a lab, which sees in what cell type a cell has settled but not in which phase it first came.</summary>
/// <remarks>
/// Training has a move for each pseudo-attractor state of an oscillation. Here the step waits for the best of those states. That is a
/// step of policy improvement, so by the moves' own figures the strategy gets no worse.
/// </remarks>
internal static class OnePhaseEach
{
    // As in the search, a failure weighs as much as this many steps.
    private const double StepsPerFailure = 1e5;

    /// <summary>The strategy on whole attractors, for the problem with <see cref="Problem.UsesPseudoAttractors"/> off.</summary>
    public static Strategy Of(Strategy trained)
    {
        if (trained.HasOnlyFixedPoints()) return trained;
        int[][] phases = [.. trained.States.Index().GroupBy(state => state.Item.Attractor, state => state.Index).Select(same => same.ToArray())];
        StrategyState[] types = [.. phases.Select(same => trained.States[same[0]]).Select(state => state with { View = state.Attractor.Pattern })];
        var typeOf = new int[trained.States.Length];
        foreach (var (type, same) in phases.Index())
            foreach (int state in same) typeOf[state] = type;

        Pool<Measurement, Measurement> moves = new();
        List<int> choices = [];
        for (int goal = 0; goal < trained.Goals.Length; goal++)
        {
            (double Chance, double Length)[] forecast = trained.Forecast(goal);
            double CostOf(Measurement move) =>
                forecast[move.From].Chance * forecast[move.From].Length + (1 - forecast[move.From].Chance) * StepsPerFailure;
            foreach (int[] same in phases)
            {
                Measurement? best = same.Select(state => trained.ChoiceAt(state, goal)).OfType<Measurement>().MinBy(CostOf);
                choices.Add(best is null ? -1 : moves.Add(best, Restated(best, trained.States[best.From], typeOf)));
            }
        }
        return new(types, trained.Goals, [.. moves.Items], [.. choices]);
    }

    private static Measurement Restated(Measurement move, StrategyState state, int[] typeOf)
    {
        NetworkState? moment = state.View == state.Attractor.Pattern ? move.Flips.Moment : state.View.Values;
        Measurement renumbered = move.Renumber(number => typeOf[number]);
        IEnumerable<Outcome> merged = renumbered.Outcomes.GroupBy(outcome => outcome.To)
            .Select(same => new Outcome(same.Key, same.Sum(outcome => outcome.Probability)));
        return renumbered with { Flips = move.Flips.At(moment), Outcomes = [.. merged] };
    }
}
