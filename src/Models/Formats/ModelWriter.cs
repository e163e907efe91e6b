using System.Collections.Immutable;
using System.Text;

namespace PbnStac.Models.Formats;

/// <summary>What the writers share: checks of what a format can hold, and rules spelt with AND, OR and NOT.</summary>
internal sealed class ModelWriter(LoadedModel model, string file, string format)
{
    private readonly List<string> warnings = [];
    private long terms;

    public ImmutableArray<Gene> Genes => model.Network.Genes;

    public LoadedModel Model => model;

    public StringBuilder Text { get; } = new();

    public ImmutableArray<string> Warnings => [.. warnings];

    public void Warn(string text) => warnings.Add($"{file}: {text}");

    public InputException Refusal(string cause) => new($"{file}: nothing was written, because {cause}");

    /// <summary>The first few names of the genes that pass a test, or null when none does.</summary>
    public string? Listed(Func<Gene, bool> test) =>
        Genes.Where(test).Select(gene => gene.Name).ToList() is [_, ..] names ? Excerpt.List(names) : null;

    public void RequireNames(Func<string, bool> isReserved)
    {
        if (Listed(gene => gene.Name is [] or [>= '0' and <= '9', ..]
            || !gene.Name.All(c => char.IsAsciiLetterOrDigit(c) || c == '_')) is string misspelt)
            throw Refusal(
                $"{format} cannot spell {misspelt}. Its names hold only A-Z, a-z, digits and _, and do not start with a digit. Rename these genes.");
        if (Listed(gene => isReserved(gene.Name)) is string reserved)
            throw Refusal($"{format} reserves {reserved} for its own use. Rename these genes.");
    }

    public void DropLabels()
    {
        if (Genes.Any(gene => gene.Label is not null && gene.Label != gene.Name))
            Warn("the genes' display names are left out; their ids are written.");
    }

    public void DropInitialStates()
    {
        if (model.InitialStates is not null) Warn("the initial states are left out; only ISPL keeps them.");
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
            else if (part.Op >= 0) Text.Append(notation.Gene(Genes[part.Op].Name, true));
            else if (part is { Op: Expression.Not, Left.Op: >= 0 }) Text.Append(notation.Gene(Genes[part.Left.Op].Name, false));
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
        if (Listed(gene => model.Network.Held[model.Network.Find(gene.Name)] is not null) is string held)
            Warn($"the held genes {held} are written with constant rules.");
        return Encoding.UTF8.GetBytes(Text.ToString()) is { Length: <= ModelLimits.FileBytes } bytes ? bytes : throw TooLarge();
    }

    private InputException TooLarge() => Refusal($"the file would be larger than the limit of {ModelLimits.FileBytes >> 20} MB.");
}
