using PbnStac.Control.Problems;
using PbnStac.Control.Search;
using PbnStac.Models;

namespace PbnStac.Control.Strategies;

/// <summary>The best possible over all pairs, by trying every intervention and with any number of retries.</summary>
/// <param name="Pairs">The ordered pairs of attractors.</param>
/// <param name="Reachable">Those with any chance of success.</param>
/// <param name="MeanLength">The least, over the reachable; null when there are none.</param>
/// <param name="IsExact">Whether outcome probabilities were solved for rather than sampled.</param>
/// <param name="IsFinished">False when time ran out, so that the length is only what was found until then.</param>
internal sealed record Optimum(int Pairs, int Reachable, double? MeanLength, bool IsExact, bool IsFinished)
{
    private const double MostInterventions = 5e6;

    // Chosen interventions are sampled afresh this many times as often, so that luck does not flatter the figure.
    private const int ConfirmationFactor = 32;

    // For pairs that seem out of reach, a failure weighs as much as this many steps, so that even the rarest way is taken.
    private const double StepsPerFailureOfLastResort = 1e15;

    /// <summary>Where genes have costs, the mean length of the cheapest strategy, which can be above the least.</summary>
    public double? LengthOfCheapest { get; init; }

    /// <summary>False where flips in an oscillation were tried only in its usual states, or only on its steady genes.</summary>
    public bool CoversEveryMoment { get; init; }

    public static Optimum Of(Problem problem, int? samples, ulong seed, int threads, CancellationToken stop)
    {
        var mdp = new DecisionProcess(problem);
        double count = Intervention.Count(mdp.SwitchCount, mdp.MaxFlips);
        if (count > MostInterventions)
            throw new InputException($"There are {count:N0} interventions in each state, too many to try them all. "
                + "Lower --max-flips, use --allow, or ask one question with plan.");

        var settings = new SearchSettings { Samples = samples, ConfirmedSamples = ConfirmationFactor * samples, IsExhaustive = true };
        Optimum shortest = Solve(problem with { Limits = problem.Limits with { Costs = [] } }, settings, seed, threads, stop);
        return shortest with
        {
            LengthOfCheapest = mdp.HasCosts ? Solve(problem, settings, seed, threads, stop).MeanLength : null,
            CoversEveryMoment = mdp.Switches.AreHolds
                || mdp.Catalog.Attractors.Index().All(attractor => mdp.Catalog.RestsOf(attractor.Index).Count() == attractor.Item.Size),
        };
    }

    private static Optimum Solve(Problem problem, SearchSettings settings, ulong seed, int threads, CancellationToken stop)
    {
        Planner planner = InProcessSearch.Run(problem, settings, seed, threads, stop);
        double?[] lengths = Lengths(problem, planner.Strategy());
        bool isExact = planner.IsExact;
        if (isExact && lengths.Contains(null))
        {
            var patient = new Planner(new DecisionProcess(problem, StepsPerFailureOfLastResort), settings, seed);
            double?[] rare = Lengths(problem, InProcessSearch.Run(patient, problem, threads, stop).Strategy());
            lengths = [.. lengths.Zip(rare, (usual, last) => usual ?? last)];
        }
        return new(lengths.Length, lengths.Count(length => length is not null), lengths.Average(), isExact, planner.IsDone);
    }

    /// <summary>For each pair, the mean length of the runs that arrive; null where none does.</summary>
    private static double?[] Lengths(Problem problem, Strategy strategy)
    {
        var mdp = new DecisionProcess(problem);
        int[] usable = [.. Enumerable.Range(0, strategy.Goals.Length).Where(goal => !mdp.IsAvoided(strategy.Goals[goal]))];
        int[][] starts = [.. strategy.Goals.Select(strategy.StatesOf)];
        List<double?> lengths = [];
        foreach (int goal in usable)
        {
            (double Chance, double Length)[] forecast = strategy.Forecast(goal);
            foreach (int source in usable.Where(source => source != goal))
            {
                double chance = starts[source].Sum(state => forecast[state].Chance);
                lengths.Add(chance > 0 ? starts[source].Sum(state => forecast[state].Chance * forecast[state].Length) / chance : null);
            }
        }
        return [.. lengths];
    }
}
