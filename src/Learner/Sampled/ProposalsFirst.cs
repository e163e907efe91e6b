using PbnStac.Control.Policies;
using PbnStac.Control.Problems;
using PbnStac.Control.Search;
using PbnStac.Control.Search.Beam;
using PbnStac.Dynamics.Attractors;
using PbnStac.Models;

namespace PbnStac.Learner.Sampled;

/// <summary>Tries the network's proposals, and pays for a wide search only where none of them gains a whole step.</summary>
/// <remarks>So the teacher gets faster as the network learns, and spends its time on what the network still gets wrong.</remarks>
internal sealed class ProposalsFirst(CellSimulator simulator, LaneBatch batch, PolicyAgent agent, ISuccessorGenerator wideSearch,
    bool staysSteady) : ISuccessorGenerator
{
    // More draws find better steps near the network's own. More runs let fewer gambles pass for sure steps.
    private const int Draws = 6, Runs = 3;

    // In steps. The network's own choice wins ties by this much, so that equally good steps do not make its examples contradict each other.
    private const double Preference = 0.0005;

    // In steps: what a gain may fall short by, which covers the costs that only settle ties.
    private const double Tolerance = 0.02;

    private readonly DecisionProcess mdp = simulator.Mdp;

    public List<Successor> From(int rest, IReadOnlySet<ulong> visited)
    {
        double Remaining(ReadOnlySpan<ulong> state) => mdp.LastStepSlack + agent.Relaxed.Estimate(state);
        RestingState place = mdp.RestingStates[rest];
        List<Intervention> proposals = agent.Propose(place.View, place.Witness, Draws, simulator.Rng);
        List<Successor> steps = [];
        foreach (Screened tried in new CandidateScreen(mdp, batch, rest).Run(proposals, Runs, Remaining))
        {
            if (!tried.LooksSure || visited.Contains(tried.End)) continue;
            if (staysSteady && !IsFixedPoint(tried.Best)) continue;
            double preference = tried.Flips.Equals(proposals[0]) ? Preference : 0;
            steps.Add(new Successor(tried.Flips, tried.Value - preference, tried.End));
        }

        double enough = Remaining(place.Witness.Words) + Tolerance * mdp.TypicalStep;
        if (steps.Exists(step => step.Value <= enough)) return [.. steps.OrderBy(step => step.Value)];

        // The network cannot ask to wait for a phase.
        return [.. steps.Concat(wideSearch.From(rest, visited).Where(step => step.Flips.Moment is null)).OrderBy(step => step.Value)];
    }

    private bool IsFixedPoint(NetworkState state)
    {
        simulator.Cell.Load(state.Words);
        return simulator.Cell.IsFixed;
    }
}
