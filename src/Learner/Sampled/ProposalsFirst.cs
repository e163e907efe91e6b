using PbnStac.Control.Policies;
using PbnStac.Control.Problems;
using PbnStac.Control.Search.Beam;
using PbnStac.Dynamics.Attractors;

namespace PbnStac.Learner.Sampled;

/// <summary>Tries the network's step and its neighbours, and pays for a wide search only where none of them gains a whole step.</summary>
/// <remarks>So the teacher gets faster as the network learns, and spends its time on what the network still gets wrong.</remarks>
internal sealed class ProposalsFirst(DecisionProcess mdp, PolicyAgent agent, Neighbourhood neighbourhood, ISuccessorGenerator wideSearch,
    bool staysSteady) : ISuccessorGenerator
{
    // In steps. What the network likes better wins ties by up to this much, so that the examples follow the states that it meets itself.
    private const double Preference = 0.0005;

    public List<Successor> From(int rest, IReadOnlySet<ulong> visited)
    {
        RestingState place = mdp.RestingStates[rest];
        List<Successor> steps = [.. agent.Propose(place.View, place.Witness, draws: 0, rng: null)
            .SelectMany(proposal => neighbourhood.Around(rest, proposal))
            .Where(tried => !visited.Contains(tried.End) && (!staysSteady || neighbourhood.EndsInFixedPoint(tried)))
            .Select((tried, rank) => new Successor(tried.Flips, tried.Value - Preference / (rank + 1), tried.End))];

        // The network cannot ask to wait for a phase.
        bool isEnough = steps.Exists(step => neighbourhood.PaysOff(rest, step.Value));
        if (!isEnough) steps.AddRange(wideSearch.From(rest, visited).Where(step => step.Flips.Moment is null));
        return [.. steps.OrderBy(step => step.Value)];
    }
}
