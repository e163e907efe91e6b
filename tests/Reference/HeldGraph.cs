using System.Collections;
using PbnStac.Models;

namespace PbnStac.Tests.Reference;

/// <summary>Guarantees by their definition, on every state of a small network. Bit g of a state is gene g.</summary>
internal sealed class HeldGraph
{
    private readonly BooleanNetwork network;
    private readonly int[] moves;

    public HeldGraph(BooleanNetwork network)
    {
        this.network = network;
        moves = [.. Enumerable.Range(0, 1 << network.Size)
            .Select(state => PlainKernel.FlipChances(network, Text(state)).Select((chance, g) => chance > 0 ? 1 << g : 0).Sum())];
    }

    public static int Number(NetworkState state) => (int)state.Words[0];

    public string Text(int state) => string.Concat(Enumerable.Range(0, network.Size).Select(g => state >> g & 1));

    /// <summary>Every minimal set that takes all the starts to the target, as sorted markers.</summary>
    /// <param name="starts">The states in which the hold may begin.</param>
    /// <param name="target">The markers.</param>
    /// <param name="kind">instant, temporary or permanent.</param>
    /// <param name="most">The most genes in a set.</param>
    /// <param name="isAllowed">Whether a gene may be held at a level.</param>
    public List<string> MinimalSets(int[] starts, Pattern target, string kind, int most, Func<Component, int, bool> isAllowed)
    {
        bool Misses(int state) => !target.Contains([(ulong)state]);
        BitArray untreated = AtRisk(held: 0, Misses);
        var risks = new Dictionary<int, BitArray>();
        var found = new List<(Component Gene, int Level)[]>();
        List<(Component Gene, int Level)[]> sets = [[]];
        for (int size = 0; size <= most; size++)
        {
            foreach (var set in sets.Where(set => !found.Exists(smaller => smaller.All(set.Contains))).ToArray())
            {
                int held = set.Sum(hold => ((1 << hold.Gene.MaxLevel) - 1) << hold.Gene.First);
                int values = set.Sum(hold => ((1 << hold.Level) - 1) << hold.Gene.First);
                if (!risks.TryGetValue(held, out BitArray? risk))
                    risks[held] = risk = kind == "instant" ? untreated : AtRisk(held, kind == "permanent" ? Misses : untreated.Get);
                if (!starts.Any(start => risk[start & ~held | values])) found.Add(set);
            }
            sets = [.. from set in sets
                       from gene in network.Components
                       where set.All(hold => hold.Gene.Index < gene.Index)
                       from level in Enumerable.Range(0, gene.MaxLevel + 1)
                       where isAllowed(gene, level)
                       select set.Append((gene, level)).ToArray()];
        }
        return [.. found.Select(set => string.Join(',', set.Select(hold => $"{hold.Gene.Name}={hold.Level}"))).Order(StringComparer.Ordinal)];
    }

    /// <summary>The bottom strongly connected components while some genes are held.</summary>
    public List<int[]> Attractors(int held = 0)
    {
        var attractors = new List<int[]>();
        var explained = new BitArray(moves.Length);
        for (int root = 0; root < moves.Length; root++)
        {
            for (int state = root; !explained[root];)
            {
                List<int> ahead = Closure([state], held, isBackward: false);
                HashSet<int> behind = [.. Closure([state], held, isBackward: true)];
                state = ahead.LastOrDefault(other => !behind.Contains(other), -1);
                if (state >= 0) continue;
                attractors.Add([.. ahead]);
                foreach (int other in behind) explained[other] = true;
            }
        }
        return attractors;
    }

    /// <summary>The states that can reach an attractor with a bad state in it.</summary>
    private BitArray AtRisk(int held, Func<int, bool> isBad)
    {
        var risk = new BitArray(moves.Length);
        IEnumerable<int> bad = Attractors(held).Where(states => states.Any(isBad)).Select(states => states[0]);
        foreach (int state in Closure(bad, held, isBackward: true)) risk[state] = true;
        return risk;
    }

    private List<int> Closure(IEnumerable<int> starts, int held, bool isBackward)
    {
        List<int> met = [.. starts];
        var isMet = new BitArray(moves.Length);
        met.ForEach(state => isMet[state] = true);
        for (int i = 0; i < met.Count; i++)
        {
            for (int gene = 1; gene < moves.Length; gene <<= 1)
            {
                int other = met[i] ^ gene;
                if (isMet[other] || (moves[isBackward ? other : met[i]] & gene & ~held) == 0) continue;
                isMet[other] = true;
                met.Add(other);
            }
        }
        return met;
    }
}
