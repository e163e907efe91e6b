using System.Collections.Immutable;
using System.Text;

namespace PbnStac.Models.Formats;

/// <summary>What the writers share: checks of what a format can hold, and rules spelt with AND, OR and NOT.</summary>
internal sealed class ModelWriter(LoadedModel model, string file, string format)
{
    private readonly List<string> warnings = [];
    private long terms;

    /// <summary>The Boolean genes, under the names that are written.</summary>
    public ImmutableArray<Gene> Genes { get; private set; } = model.Network.Genes;

    public LoadedModel Model => model;

    public StringBuilder Text { get; } = new();

    public ImmutableArray<string> Warnings => [.. warnings];

    public void Warn(string text) => warnings.Add($"{file}: {text}");

    public InputException Refusal(string cause) => new($"{file}: nothing was written, because {cause}");

    /// <summary>The first few names of the genes that pass a test, or null when none does.</summary>
    public string? Listed(Func<Gene, bool> test) =>
        Genes.Where(test).Select(gene => gene.Name).Distinct().ToList() is [_, ..] names ? Excerpt.List(names) : null;

    /// <summary>Gives the genes names that the format can spell, and says which changed.</summary>
    /// <param name="isReserved">Whether the format keeps a word for itself.</param>
    /// <param name="keepsLevels">If so, all genes of a component share its name; if not, each is written as a gene of its own.</param>
    public void ChooseNames(Func<string, bool> isReserved, bool keepsLevels = false)
    {
        BooleanNetwork network = model.Network;
        var names = new WrittenNames(network.Components.Select(component => component.Id), isReserved);
        Gene[] genes = [.. Genes];
        List<string> renamed = [], split = [];
        foreach (Component component in network.Components)
        {
            if (component.MaxLevel > 1 && !keepsLevels)
            {
                foreach (int g in component.Positions) genes[g] = genes[g] with { Name = names.Coin($"{component.Id}_b{genes[g].Level}") };
                split.Add($"{Excerpt.Quote(component.Id)} as {string.Join(", ", component.Positions.Select(g => genes[g].Name))}");
                continue;
            }
            string name = names.IsWritable(component.Id) ? component.Id : names.Coin(component.Id);
            if (name != component.Id) renamed.Add($"{Excerpt.Quote(component.Id)} to {name}");
            foreach (int g in component.Positions) genes[g] = genes[g] with { Name = name, Label = component.Label ?? component.Id };
        }
        Genes = [.. genes];
        if (renamed.Count > 0) Warn($"{format} cannot spell or reserves some names, so these are renamed: {string.Join(", ", renamed)}.");
        if (split.Count > 0)
            Warn($"{format} has no levels, so this is a Boolean model with the same attractors, in which _b2 means 'at least 2': "
                + $"{string.Join("; ", split)}. SBML-qual (.sbml) keeps the levels.");
    }

    public void DropLabels()
    {
        if (model.Network.Genes.Any(gene => gene.Label is not null && gene.Label != gene.Name))
            Warn("the genes' display names are left out; their ids are written.");
    }

    public void DropInitialStates()
    {
        if (model.InitialStates is not null) Warn("the initial states are left out; only ISPL keeps them.");
    }

    /// <summary>Where the one rule of the gene's component aims at this gene's level, or higher.</summary>
    public Formula TargetOf(int gene)
    {
        Formula target = Genes[gene].Rules is [Rule rule]
            ? Formula.WithoutXor(Levels.TargetOf(rule.Function, gene, model.Network.ComponentOf(gene)))
            : Formula.Gene(gene);
        Spend(target);
        return target;
    }

    /// <summary>The gene's rules. An input gets itself as its rule, which keeps its place and means the same to every program.</summary>
    public List<(Formula Rule, double Probability)> RulesOf(int gene)
    {
        List<(Formula Rule, double)> rules = Genes[gene].Rules.IsEmpty
            ? [(Formula.Gene(gene), 1)]
            : [.. Genes[gene].Rules.Select(rule => (Formula.WithoutXor(rule.Function), rule.Probability))];
        foreach ((Formula rule, _) in rules) Spend(rule);
        return rules;
    }

    /// <summary>Counts a rule that is to be written against the limit that holds for reading it back.</summary>
    public void Spend(Formula rule)
    {
        if ((terms += rule.Size) > ModelLimits.Terms) throw Refusal(ModelLimits.TooManyTerms);
    }

    /// <summary>Appends a rule that is no constant. Chains of one operator are flat, since other programs parse by recursion.</summary>
    /// <returns>How deeply it nests.</returns>
    public int Append(Formula rule, Notation notation)
    {
        int deepest = 0;
        var pending = new Stack<(Formula? Part, int Parent, int Depth, string? Literal)>([(rule, Notation.Top, 0, null)]);
        while (pending.TryPop(out (Formula? Part, int Parent, int Depth, string? Literal) next))
        {
            if (next.Part is not Formula part) Text.Append(next.Literal);
            else if (part.Op >= 0) Text.Append(notation.Gene(Genes[part.Op], true));
            else if (part is { Op: Expression.Not, Left.Op: >= 0 }) Text.Append(notation.Gene(Genes[part.Left.Op], false));
            else
            {
                (string open, string between, string close) = notation.Operator(part.Op, next.Parent);
                int depth = next.Depth + (close.Length > 0 ? 1 : 0);
                deepest = Math.Max(deepest, depth);
                Text.Append(open);
                pending.Push((null, 0, 0, close));
                if (part.Right is not null)
                {
                    pending.Push((part.Right, part.Op, depth, null));
                    pending.Push((null, 0, 0, between));
                }
                pending.Push((part.Left, part.Op, depth, null));
            }
            if (Text.Length > ModelLimits.FileBytes) throw TooLarge();
        }
        return deepest + notation.Frame > ModelLimits.Nesting ? throw Refusal(ModelLimits.TooDeep) : deepest + notation.Frame;
    }

    /// <summary>The finished file.</summary>
    public byte[] ToBytes()
    {
        if (Genes.Length > ModelLimits.Genes) throw Refusal($"the model has more genes than the limit of {ModelLimits.Genes:N0}.");
        if (model.Network.Held.HeldGenes().Select(g => Genes[g].Name).Distinct().ToList() is [_, ..] held)
            Warn($"the held genes {Excerpt.List(held)} are written with constant rules.");
        if (!model.Network.NamedStates.IsEmpty || !model.Mutants.IsEmpty) Warn("the named initial states and perturbations are left out.");
        return Encoding.UTF8.GetBytes(Text.ToString()) is { Length: <= ModelLimits.FileBytes } bytes ? bytes : throw TooLarge();
    }

    private InputException TooLarge() => Refusal($"the file would be larger than the limit of {ModelLimits.FileBytes >> 20} MB.");
}
