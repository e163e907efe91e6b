using PbnStac.Control.Policies;
using PbnStac.Control.Problems;
using PbnStac.Dynamics.Simulation;
using PbnStac.Models;

namespace PbnStac.Control.Heuristics;

/// <summary>A trained network's estimate of the cost, and its steps as the first proposals.</summary>
internal sealed class LearntHeuristic(PolicyAgent agent, int genes, Rng rng) : IHeuristic
{
    // More draws cover more of what the network thinks likely, and crowd out the relaxed plan's own proposals.
    private const int Draws = 8;

    private readonly StateSet met = new(genes);
    private readonly List<double> estimates = [];

    public double Estimate(ReadOnlySpan<ulong> state)
    {
        int number = met.Add(state);
        if (number == estimates.Count) estimates.Add(agent.Estimate(met.StateAt(number)));
        return estimates[number];
    }

    public List<Intervention> HelpfulActions(ReadOnlySpan<ulong> state)
    {
        var here = new NetworkState(genes, [.. state]);
        return [.. agent.Propose(Pattern.Of(here), here, Draws, rng).Union(agent.Relaxed.HelpfulActions(state))];
    }
}
