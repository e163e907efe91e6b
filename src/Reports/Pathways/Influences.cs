using PbnStac.Dynamics.Logic;
using PbnStac.Dynamics.Simulation;
using PbnStac.Models;

namespace PbnStac.Reports.Pathways;

/// <summary>A Boolean gene with a value.</summary>
internal readonly record struct GeneValue(int Gene, bool IsOn);

/// <summary>Which values of its regulators push a gene which way, under the model's own conditions.</summary>
internal sealed class Influences(CompiledNetwork network)
{
    // A rule with more regulators is tried on as many random inputs as this many would have, and may then lose a rare influence.
    private const int MostEnumerated = 12;

    private readonly Pattern condition = network.Percolate(network.Source.Held);
    private readonly Dictionary<int, ILookup<bool, GeneValue>> known = [];

    /// <summary>By breadth-first search: for each value that has a chain of influences to the end, the next value in a shortest one.</summary>
    /// <param name="end">Where the chains lead.</param>
    /// <param name="lasting">Values that no chain may contradict.</param>
    /// <param name="held">Genes that do not listen to their regulators.</param>
    public OrderedDictionary<GeneValue, GeneValue> ChainsTo(GeneValue end, Pattern lasting, Pattern held)
    {
        OrderedDictionary<GeneValue, GeneValue> next = [];
        var open = new Queue<GeneValue>([end]);
        while (open.TryDequeue(out GeneValue effect))
        {
            if (held[effect.Gene] is not null) continue;
            foreach (GeneValue cause in Pushing(effect).Where(cause => cause.Gene != end.Gene && lasting[cause.Gene] != !cause.IsOn))
                if (next.TryAdd(cause, effect)) open.Enqueue(cause);
        }
        return next;
    }

    private IEnumerable<GeneValue> Pushing(GeneValue effect)
    {
        if (!known.TryGetValue(effect.Gene, out ILookup<bool, GeneValue>? causes))
        {
            causes = known[effect.Gene] = network.Rules[effect.Gene].SelectMany(rule => Sensitivities(rule.Exact))
                .Where(found => found.Cause.Gene != effect.Gene).Distinct().ToLookup(found => found.Result, found => found.Cause);
        }
        return causes[effect.IsOn];
    }

    /// <summary>Each case in which one regulator's value decides the rule's result.</summary>
    private IEnumerable<(GeneValue Cause, bool Result)> Sensitivities(Circuit rule)
    {
        int[] free = Array.FindAll(rule.Parents, parent => condition.Free[parent]);
        var rng = new Rng(1);
        for (int row = 0; row < 1 << Math.Min(free.Length, MostEnumerated); row++)
        {
            bool IsOn(int parent, int place) => free.Length > MostEnumerated ? rng.Below(2) == 1 : (row >> place & 1) == 1;
            NetworkState state = condition.Values.Flip([.. free.Where(IsOn)]);
            bool result = rule.Evaluate(state.Words);
            foreach (int parent in free.Where(parent => rule.Evaluate(state.Flip(parent).Words) != result))
                yield return (new GeneValue(parent, state[parent]), result);
        }
    }
}
