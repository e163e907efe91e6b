using System.CommandLine;
using PbnStac.Control;
using PbnStac.Control.Problems;
using PbnStac.Models;
using PbnStac.Models.Naming;

namespace PbnStac.Cli.Options;

/// <summary>What a strategy may do.</summary>
internal static class LimitOptions
{
    private static readonly Option<int> MaxFlips = WithAlias(
        Common.Count<int>("--max-flips", "The most genes in one step; 3 unless a run says otherwise.", 1, Limits.MostFlips), "--max-genes");
    private static readonly Option<string> Perturbation = new Option<string>("--perturbation")
    {
        Description = "Flip genes for an instant, hold them until the cell has settled, or hold them for good.",
    }.AcceptOnlyFromAmong("instant", "temporary", "permanent");
    private static readonly Option<string> Only =
        new Option<string>("--only") { Description = "Only inhibit genes, or only activate them." }.AcceptOnlyFromAmong("off", "on");
    private static readonly Option<string[]> Forbid = new("--forbid") { Description = "Genes that must not be touched.", HelpName = "G,H" };
    private static readonly Option<string[]> Allow =
        new("--allow") { Description = "The only genes that may be touched. G=0 allows only that value.", HelpName = "G=0,H" };
    private static readonly Option<string[]> Avoid =
        new("--avoid") { Description = "Never rest in a cell type with these markers. May be repeated.", HelpName = "MARKERS" };
    private static readonly Option<string> Costs =
        new("--costs") { Description = "A CSV file of gene and cost (1 if not listed). The expected cost is then minimised.", HelpName = "FILE" };

    public static Option<int> MaxSteps { get; } =
        Common.Count<int>("--max-steps", $"The most interventions in a protocol; {Limits.DefaultMaxSteps} unless a run says otherwise.", 1,
            Limits.MostSteps);

    public static Symbol[] All => [Perturbation, MaxFlips, Only, Forbid, Allow, Avoid, Costs];

    /// <summary>
    /// The limits of <paramref name="basis"/>, with each kind that the user gave replaced; --forbid alone adds to what is forbidden.
    /// </summary>
    public static Limits Read(Invocation call, BooleanNetwork network, Limits basis)
    {
        Dictionary<Component, (int Low, int High)?> allowed = Allowed(call, network);
        IEnumerable<GeneId> barred = call.Has(Allow) ? network.Components.Except(allowed.Keys).SelectMany(gene => gene.Genes) : basis.Forbidden;
        return new Limits
        {
            Perturbation = call.Get(Perturbation) is { } kind ? Enum.Parse<PerturbationKind>(kind, ignoreCase: true) : basis.Perturbation,
            MaxFlips = call.Has(MaxFlips) ? call.Get(MaxFlips) : basis.MaxFlips,
            MaxSteps = call.Has(MaxSteps) ? call.Get(MaxSteps) : basis.MaxSteps,
            Forbidden = [.. barred.Union(Common.Genes(call.Get(Forbid), network))],
            OnlyValues = call.Has(Only) || call.Has(Allow) ? OnlyValues(call.Get(Only), allowed, network) : basis.OnlyValues,
            Avoid = call.Has(Avoid) ? [.. call.Get(Avoid)!.Select(markers => AvoidedBy(markers, network))] : basis.Avoid,
            Costs = call.Get(Costs) is { } path ? CostFile.Read(path, network) : basis.Costs,
        };
    }

    /// <summary>The genes of --allow, each with the levels that it may be given if it names any. Several entries for a gene add up.</summary>
    private static Dictionary<Component, (int Low, int High)?> Allowed(Invocation call, BooleanNetwork network)
    {
        var allowed = new Dictionary<Component, (int Low, int High)?>();
        foreach (string item in (call.Get(Allow) ?? []).SelectMany(network.Names.Split))
        {
            if (!Markers.AreIn(item) || network.Has(item))
            {
                allowed[network.Names.Find(item)] = null;
                continue;
            }
            (Component gene, int low, int high) = Markers.ParseOne(item, network);
            if (!allowed.TryGetValue(gene, out var before)) allowed[gene] = (low, high);
            else if (before is var (least, most)) allowed[gene] = low <= most + 1 && high >= least - 1
                ? (Math.Min(low, least), Math.Max(high, most))
                : throw new InputException($"--allow takes one range of levels for {gene.Name}, with no gap in it.");
        }
        return allowed;
    }

    /// <summary>A value that --allow names for a gene overrides --only.</summary>
    private static Pattern? OnlyValues(string? only, Dictionary<Component, (int Low, int High)?> allowed, BooleanNetwork network)
    {
        Pattern values = network.PatternOf(gene => allowed.GetValueOrDefault(gene) ?? only switch
        {
            "off" => (0, 0),
            "on" => (gene.MaxLevel, gene.MaxLevel),
            _ => (0, gene.MaxLevel),
        });
        return values.HeldGenes().Length == 0 ? null : values;
    }

    private static Pattern AvoidedBy(string text, BooleanNetwork network) =>
        Selector.Parse(text, network).Pattern
            ?? throw new InputException($"--avoid needs markers, a state or a pattern, not an id such as '{text}'.");

    private static Option<int> WithAlias(Option<int> option, string alias)
    {
        option.Aliases.Add(alias);
        return option;
    }
}
