using System.CommandLine;
using PbnStac.Control;
using PbnStac.Control.Problems;
using PbnStac.Models;

namespace PbnStac.Cli.Options;

/// <summary>What a strategy may do.</summary>
internal static class LimitOptions
{
    private static readonly Option<int> MaxFlips =
        Common.Count<int>("--max-flips", "The most genes flipped at once; 3 unless a run says otherwise.", 1, Limits.MostFlips);
    private static readonly Option<string[]> Forbid = new("--forbid") { Description = "Genes that must not be flipped.", HelpName = "G,H" };
    private static readonly Option<string[]> Allow = new("--allow") { Description = "The only genes that may be flipped.", HelpName = "G,H" };
    private static readonly Option<string[]> Avoid =
        new("--avoid") { Description = "Never rest in a cell type with these markers. May be repeated.", HelpName = "MARKERS" };
    private static readonly Option<string> Costs =
        new("--costs") { Description = "A CSV file of gene and cost (1 if not listed). The expected cost is then minimised.", HelpName = "FILE" };

    public static Symbol[] All => [MaxFlips, Forbid, Allow, Avoid, Costs];

    /// <summary>
    /// The limits of <paramref name="basis"/>, with each kind that the user gave replaced; --forbid alone adds to what is forbidden.
    /// </summary>
    public static Limits Read(Invocation call, BooleanNetwork network, Limits basis)
    {
        IEnumerable<GeneId> Genes(Option<string[]> option) => Common.Genes(call.Get(option), network);

        IEnumerable<GeneId> barred = call.Has(Allow)
            ? Enumerable.Range(0, network.Size).Select(g => new GeneId(g)).Except(Genes(Allow))
            : basis.Forbidden;
        return new Limits
        {
            MaxFlips = call.Has(MaxFlips) ? call.Get(MaxFlips) : basis.MaxFlips,
            Forbidden = [.. barred.Union(Genes(Forbid))],
            Avoid = call.Has(Avoid) ? [.. call.Get(Avoid)!.Select(markers => AvoidedBy(markers, network))] : basis.Avoid,
            Costs = call.Get(Costs) is { } path ? CostFile.Read(path, network) : basis.Costs,
        };
    }

    private static Pattern AvoidedBy(string text, BooleanNetwork network) =>
        Selector.Parse(text, network).Pattern
            ?? throw new InputException($"--avoid needs markers, a state or a pattern, not an id such as '{text}'.");
}
