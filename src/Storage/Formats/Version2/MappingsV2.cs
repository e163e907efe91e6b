using PbnStac.Models;

namespace PbnStac.Storage.Formats.Version2;

/// <summary>Where the working types meet the records of version 2. Any other type is stored as in version 1.</summary>
internal static class MappingsV2
{
    public static Mapping[] All => [.. Networks];

    private static Mapping[] Networks =>
    [
        Mapping.Of<Gene, GeneV2>(
            gene => new(gene.Name, gene.Rules, gene.Label, gene.Level),
            stored => new(stored.Name, stored.Rules, stored.Label) { Level = stored.Level }),
        Mapping.Of<NamedState, NamedStateV2>(
            state => new(state.Name, state.Pattern),
            stored => new(stored.Name, stored.Pattern)),
        Mapping.Of<BooleanNetwork, NetworkV2>(
            network => new(network.Genes, network.Held, network.NamedStates),
            stored => new(stored.Genes, stored.Held, stored.NamedStates)),
    ];
}
