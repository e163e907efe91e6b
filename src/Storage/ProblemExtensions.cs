using PbnStac.Control.Problems;
using PbnStac.Control.Strategies;
using PbnStac.Dynamics;

namespace PbnStac.Storage;

internal static class ProblemExtensions
{
    /// <summary>An all-pairs problem with the attractors that were first met in training, which get the next ids.</summary>
    public static Problem WithAttractorsOf(this Problem problem, Strategy strategy)
    {
        if (problem.Question is not null) return problem;
        var mdp = new DecisionProcess(problem);
        int known = mdp.Catalog.Attractors.Count;
        foreach (StrategyState place in strategy.States) mdp.Catalog.Locate(place.Witness);

        List<KnownAttractor> all = [.. problem.Attractors];
        foreach (Attractor added in mdp.Catalog.Attractors.Skip(known))
            all.Add(KnownAttractor.Of(new ListedAttractor(AttractorList.IdAt(all.Count), added, Basin: 0)));
        return problem with { Attractors = [.. all] };
    }
}
