using System.Collections.Immutable;
using PbnStac.Models;

namespace PbnStac.Storage.Formats.Version2;

// The records that differ from version 1. Once released, the names and order of their members never change.

internal sealed record GeneV2(string Name, ImmutableArray<Rule> Rules, string? Label, int Level);

internal sealed record NamedStateV2(string Name, Pattern Pattern);

internal sealed record NetworkV2(ImmutableArray<Gene> Genes, Pattern Held, ImmutableArray<NamedState> NamedStates);
