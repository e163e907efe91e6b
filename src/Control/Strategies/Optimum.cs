using PbnStac.Control.Problems;
using PbnStac.Control.Search;
using PbnStac.Models;

namespace PbnStac.Control.Strategies;

/// <summary>The best possible over all pairs, by trying every intervention.</summary>
/// <param name="Pairs">The ordered pairs of attractors.</param>
/// <param name="Reachable">Those with any chance of success.</param>
/// <param name="MeanLength">Over the reachable; null when there are none.</param>
/// <param name="IsExact">Whether outcome probabilities were solved for rather than sampled.</param>
/// <param name="IsFinished">False when time ran out, so that the length is only what was found until then.</param>
internal sealed record Optimum(int Pairs, int Reachable, double? MeanLength, bool IsExact, bool IsFinished)
{
    private const double MostInterventions = 5e6;

    public static Optimum Of(Problem problem, int? samples, ulong seed, int threads, CancellationToken stop)
    {
        var mdp = new DecisionProcess(problem);
        double count = Intervention.Count(mdp.Flippable.CountOn(), mdp.MaxFlips);
        if (count > MostInterventions)
            throw new InputException($"There are {count:N0} interventions in each state, too many to try them all. "
                + "Lower --max-flips, use --allow, or ask one question with plan.");

        // Chosen interventions are sampled afresh and far more often, so that luck does not flatter the figure.
        var settings = new SearchSettings { Samples = samples, ConfirmedSamples = 32 * samples, IsExhaustive = true };
        Planner planner = InProcessSearch.Run(problem, settings, seed, threads, stop);
        Strategy strategy = planner.Strategy();
        int[] usable = [.. Enumerable.Range(0, strategy.Goals.Length).Where(goal => !mdp.IsAvoided(strategy.Goals[goal].Pattern))];
        int[][] starts = [.. strategy.Goals.Select(strategy.StatesOf)];
        var lengths = new List<double>();
        foreach (int goal in usable)
        {
            (double Chance, double Length)[] forecast = strategy.Forecast(goal);
            lengths.AddRange(usable.Where(source => source != goal).Select(source => starts[source].Select(place => forecast[place]))
                .Where(ways => ways.Any(way => way.Chance > 0))
                .Select(ways => ways.Sum(way => way.Chance * way.Length) / ways.Sum(way => way.Chance)));
        }
        return new(usable.Length * (usable.Length - 1), lengths.Count, lengths.Count > 0 ? lengths.Average() : null, planner.IsExact, planner.IsDone);
    }
}
