using PbnStac.Dynamics.Logic;
using PbnStac.Models;

namespace PbnStac.Control.Problems;

/// <summary>Finds the genes that can affect the answer to a question: its cone of influence.</summary>
internal static class Relevance
{
    /// <summary>The genes that decide whether an attractor meets the goal or is avoided, and all that regulate them.</summary>
    /// <param name="problem">A problem with one question.</param>
    /// <param name="keepsEveryLoop">Whether to keep all genes that can tell attractors apart, so that only outputs are left out.</param>
    public static NetworkState Of(Problem problem, bool keepsEveryLoop = false)
    {
        var network = CompiledNetwork.Of(problem.Network);
        Goal goal = problem.Question!.Goal;
        bool singlesOutAnAttractor = goal.First is not null || problem.Limits.Avoid.Any(avoided => avoided.IsState);
        IEnumerable<int> needed = problem.Limits.Avoid.Where(avoided => !avoided.IsState).SelectMany(avoided => avoided.HeldGenes());

        if (singlesOutAnAttractor || keepsEveryLoop) needed = needed.Concat(GenesInLoops(network));
        if (goal.First is null) needed = needed.Concat(goal.Pattern.HeldGenes().Where(marker => !IsImplied(network, goal.Pattern, marker)));
        if (goal.First is null) needed = needed.Concat(GenesInLoops(network).Where(gene => !goal.Pattern.Free[gene]));
        return UpstreamWithAllLevels(network, needed);
    }

    /// <summary>A multi-valued gene is kept whole, and each of its levels may bring in regulators of its own.</summary>
    private static NetworkState UpstreamWithAllLevels(CompiledNetwork network, IEnumerable<int> genes)
    {
        while (true)
        {
            NetworkState upstream = network.Upstream(genes);
            int[] whole = [.. network.Source.WithAllLevels(upstream.GenesOn())];
            if (whole.Length == upstream.CountOn()) return upstream;
            genes = whole;
        }
    }

    /// <summary>All other genes follow these: each attractor of theirs is one of the whole network.</summary>
    private static IEnumerable<int> GenesInLoops(CompiledNetwork network) => Modules.Of(network, Pattern.Any(network.Size).Free)
        .Where(module => module.Length > 1 || network.Parents[module[0]].Contains(module[0]))
        .SelectMany(module => module);

    /// <summary>Whether the marker takes its value wherever the other markers have theirs.</summary>
    private static bool IsImplied(CompiledNetwork network, Pattern markers, int marker) =>
        !network.CanLeave(marker, markers.Values.Words, markers.Free.Words);
}
