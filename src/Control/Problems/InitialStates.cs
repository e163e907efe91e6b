using PbnStac.Dynamics;
using PbnStac.Dynamics.Attractors;
using PbnStac.Dynamics.Logic;
using PbnStac.Dynamics.Symbolic;
using PbnStac.Models;

namespace PbnStac.Control.Problems;

/// <summary>Finds the cell types that cells come to from a model's initial states, which need not be at rest.</summary>
internal static class InitialStates
{
    // More steps on decision diagrams prove the list in larger models; this many take about a second.
    private const long ProofSteps = 5_000_000;

    // Where there is no proof, more runs find rarer ends.
    private const int Runs = 2000;

    /// <summary>The attractors, and whether they are proved to be all.</summary>
    public static (List<Attractor> Ends, bool IsComplete) EndsOf(CompiledNetwork network, Pattern states, ulong seed, CancellationToken stop)
    {
        var reach = new StepReach(new AttractorChecker(network, stop), new Budget(ProofSteps, stop));
        var untreated = new Treatment(PerturbationKind.Instant, Pattern.Any(network.Size));
        List<Attractor>? proved = reach.Ends(new Origin(states), untreated);
        IEnumerable<Attractor> ends = proved ?? new RandomStarts(network).OneByOne(states, Runs, seed, stop, out _).Select(end => end.Attractor);
        return ([.. ends.OrderBy(end => end.Key.First, NetworkState.Order)], proved is not null);
    }
}
