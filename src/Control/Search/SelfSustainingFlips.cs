using PbnStac.Control.Problems;
using PbnStac.Dynamics.Logic;
using PbnStac.Models;

namespace PbnStac.Control.Search;

/// <summary>Finds the small sets of flips that hold each other in place: inputs, self-activators and short feedback loops.</summary>
/// <remarks>Any other flip may be undone by the very next update, so interventions that work every time are unions of these.</remarks>
internal static class SelfSustainingFlips
{
    // More tries find longer loops through hubs, and take longer.
    private const int TriesPerGene = 200;

    /// <param name="network">The network.</param>
    /// <param name="state">The state before the flips.</param>
    /// <param name="switches">The allowed switches, of which those that change a gene are used.</param>
    /// <param name="most">The largest set.</param>
    public static List<Intervention> In(CompiledNetwork network, NetworkState state, int[] switches, int most)
    {
        NetworkState usable = NetworkState.Zero(state.Length).Flip(Array.FindAll(switches, number => number < state.Length));
        var lasting = new List<Intervention>();
        var seen = new HashSet<Intervention>();
        var open = new Queue<Intervention>();
        BooleanNetwork source = network.Source;
        ulong[] words = [.. state.Words];
        bool CanChange(int gene) => network.FlipChance(gene, words) > 0;
        foreach (int seed in usable.GenesOn())
        {
            open.Clear();
            open.Enqueue(Intervention.Of(seed));
            for (int tries = 0; tries < TriesPerGene && open.TryDequeue(out Intervention? flips); tries++)
            {
                if (!seen.Add(flips)) continue;
                int[] changed = source.ChangedBy(flips.Genes, state.Words);
                foreach (int gene in changed) Bits.Flip(words, gene);
                int shaky = (source.IsMultiValued ? source.WithAllLevels(flips.Genes) : flips.Genes).FirstOrDefault(CanChange, -1);
                foreach (int gene in changed) Bits.Flip(words, gene);

                if (shaky < 0) lasting.Add(flips);
                if (shaky < 0 || flips.Genes.Length == most) continue;
                foreach (int parent in network.Parents[shaky])
                    if (open.Count < TriesPerGene && usable[parent] && !IsAmong(flips, source.ComponentOf(parent)))
                        open.Enqueue(Intervention.Of([parent, .. flips.Genes]));
            }
        }
        return lasting;
    }

    private static bool IsAmong(Intervention flips, Component component) =>
        flips.Genes.AsSpan().ContainsAnyInRange(component.First, component.First + component.MaxLevel - 1);
}
