using PbnStac.Control.Policies;
using PbnStac.Control.Problems;
using PbnStac.Control.Search;
using PbnStac.Control.Search.Beam;
using PbnStac.Dynamics.Attractors;
using PbnStac.Models;

namespace PbnStac.Learner.Sampled;

/// <summary>Tries the network's step and those one switch away from it, and pays for a wide search only where none gains a whole step.</summary>
/// <remarks>So the teacher gets faster as the network learns, and its examples differ from the network's steps as little as they can.</remarks>
internal sealed class ProposalsFirst(CellSimulator simulator, LaneBatch batch, PolicyAgent agent, ISuccessorGenerator wideSearch,
    bool staysSteady) : ISuccessorGenerator
{
    // The planned genes that may join the network's step. More find rarer gains, and slow every example.
    private const int MostNewcomers = 40;

    // More let fewer gambles pass for sure steps.
    private const int Runs = 3;

    // In steps. What the network likes better wins ties by up to this much, so that equally good steps do not contradict each other as examples.
    private const double Preference = 0.0005;

    // In steps: what a gain may fall short by, which covers the costs that only settle ties.
    private const double Tolerance = 0.02;

    private readonly DecisionProcess mdp = simulator.Mdp;

    public List<Successor> From(int rest, IReadOnlySet<ulong> visited)
    {
        RestingState place = mdp.RestingStates[rest];
        double enough = Remaining(place.Witness.Words) + Tolerance * mdp.TypicalStep;
        bool GainsAStep(Successor step) => step.Value <= enough;

        List<Intervention> proposed = agent.Propose(place.View, place.Witness, draws: 0, rng: null);
        NetworkState planned = agent.HintsFor(place.Witness).Planned;

        // Only a loop can be turned for free, so with none left there is nothing to gain beyond a whole step.
        bool hasLoops = planned.Without(mdp.Network.Inputs).CountOn() > 0;
        List<Successor> steps = hasLoops ? [] : Screen(rest, proposed, visited);
        if (!steps.Exists(GainsAStep)) steps = Screen(rest, proposed.Concat(proposed.SelectMany(own => NeighboursOf(own, place, planned))), visited);

        // The network cannot ask to wait for a phase.
        if (!steps.Exists(GainsAStep)) steps.AddRange(wideSearch.From(rest, visited).Where(step => step.Flips.Moment is null));
        return [.. steps.OrderBy(step => step.Value)];
    }

    private double Remaining(ReadOnlySpan<ulong> state) => mdp.LastStepSlack + agent.Relaxed.Estimate(state);

    /// <summary>The allowed steps with one switch replaced, added or left out, in the order in which the network likes them.</summary>
    private IEnumerable<Intervention> NeighboursOf(Intervention own, RestingState place, NetworkState planned)
    {
        int[] ranking = agent.Ranking(place.View, place.Witness);
        int[][] kept = [.. Enumerable.Reverse(ranking).Intersect(own.Genes).Select(dropped => own.Genes.Except([dropped]).ToArray()), own.Genes];
        IEnumerable<int> newcomers = ranking.Intersect(planned.GenesOn()).Except(own.Genes).Take(MostNewcomers);
        return newcomers.SelectMany(newcomer => kept.Select(part => Intervention.Of([.. part, newcomer])))
            .Concat(kept[..^1].Where(part => part.Length > 0).Select(part => Intervention.Of(part)))
            .Where(step => mdp.Allows(place.View, step));
    }

    /// <summary>The candidates that look sure and lead somewhere new. Earlier ones win ties.</summary>
    private List<Successor> Screen(int rest, IEnumerable<Intervention> candidates, IReadOnlySet<ulong> visited) =>
        [.. new CandidateScreen(mdp, batch, rest).Run(candidates, Runs, Remaining)
            .Where(tried => tried.LooksSure && !visited.Contains(tried.End) && (!staysSteady || IsFixedPoint(tried.Best)))
            .Select((tried, rank) => new Successor(tried.Flips, tried.Value - Preference / (rank + 1), tried.End))];

    private bool IsFixedPoint(NetworkState state)
    {
        simulator.Cell.Load(state.Words);
        return simulator.Cell.IsFixed;
    }
}
