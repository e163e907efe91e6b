using PbnStac.Control.Problems;
using PbnStac.Dynamics.Attractors;
using PbnStac.Models;

namespace PbnStac.Control.Strategies;

/// <summary>What is stored and sent of a <see cref="RestingState"/>.</summary>
/// <param name="View">Its state, or its oscillation's pattern.</param>
/// <param name="Witness">A state from which a catalog finds it again.</param>
/// <param name="Attractor">The attractor that it belongs to.</param>
internal sealed record StrategyState(Pattern View, NetworkState Witness, Goal Attractor)
{
    public static StrategyState Of(RestingState rest) => new(rest.View, rest.Witness, Goal.Of(rest.Attractor));
}

/// <summary>Which intervention to make in each place, for each goal, with what is known of where it leads.</summary>
/// <param name="States">The places that the moves start and end in.</param>
/// <param name="Goals">The targets.</param>
/// <param name="Moves">The interventions in use.</param>
/// <param name="Choices">For goal t and place p, element t * places + p is an index into <paramref name="Moves"/>, or -1.</param>
internal sealed record Strategy(StrategyState[] States, Goal[] Goals, Measurement[] Moves, int[] Choices)
{
    // The forecast is iterated until it changes by less than this, within a limit for loops that are rarely left.
    private const double Tolerance = 1e-10;
    private const int MostPasses = 10_000;

    /// <summary>Whether no oscillation comes up, in which the paper's problem and a lab's differ.</summary>
    public bool HasOnlyFixedPoints() => Array.TrueForAll(States, state => state.Attractor.Pattern.IsState);

    public Measurement? ChoiceAt(int place, int goal) => Choices[goal * States.Length + place] is >= 0 and int move ? Moves[move] : null;

    /// <summary>The places that an attractor starts in.</summary>
    public int[] StatesOf(Goal attractor) => [.. Enumerable.Range(0, States.Length).Where(place => States[place].Attractor == attractor)];

    /// <summary>This strategy as the answer to a question, or null when it was not made for that goal and those sources.</summary>
    /// <param name="asked">The question, with the same limits.</param>
    /// <param name="trained">The problem that the strategy was made for.</param>
    public Strategy? Answering(Problem asked, Problem trained)
    {
        // Markers that only one attractor has name that attractor.
        Goal wanted = asked.Question!.Goal;
        Goal[] meeting = trained.Question is null ? [.. Goals.Where(wanted.IsMetBy)] : [.. Goals.Where(wanted.Equals)];
        if (meeting is not [Goal only] || SourcesOf(asked).Except(SourcesOf(trained)).Any()) return null;
        return this with { Goals = [wanted], Choices = Choices.AsSpan(Array.IndexOf(Goals, only) * States.Length, States.Length).ToArray() };

        static IEnumerable<Goal> SourcesOf(Problem problem)
        {
            var mdp = new DecisionProcess(problem);
            return mdp.Sources().Select(source => Goal.Of(mdp.Catalog.Attractors[source]));
        }
    }

    /// <summary>For each place, the chance of ever arriving and the mean length when it does, by the moves' own measurements.</summary>
    public (double Chance, double Length)[] Forecast(int goal)
    {
        double[] chance = [.. States.Select(place => Goals[goal].IsMetBy(place.Attractor) ? 1.0 : 0)];
        var steps = new double[States.Length];
        Measurement[] moves = [.. Enumerable.Range(0, States.Length).Select(place => ChoiceAt(place, goal)).OfType<Measurement>()];
        double change = 1;
        for (int pass = 0; change > Tolerance && pass < MostPasses; pass++) change = moves.Select(Update).DefaultIfEmpty().Max();
        return [.. chance.Zip(steps, (arrives, total) => (arrives, arrives > 0 ? total / arrives : 0))];

        double Update(Measurement move)
        {
            // Steps are counted only on runs that arrive, hence weighted by the chance.
            double leaves = 0, arrives = 0, later = 0;
            foreach (var (to, probability) in move.Outcomes)
            {
                if (to == move.From) continue;
                leaves += probability;
                if (to < 0) continue;
                arrives += probability * chance[to];
                later += probability * steps[to];
            }
            double before = steps[move.From];
            chance[move.From] = arrives / leaves;
            steps[move.From] = (chance[move.From] + later) / leaves;
            return Math.Abs(steps[move.From] - before);
        }
    }
}
