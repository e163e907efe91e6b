using System.Collections.Immutable;
using System.Runtime.InteropServices;
using static PbnStac.Models.Formats.Excerpt;

namespace PbnStac.Models.Formats;

/// <summary>Collects the genes, rules and warnings that a reader finds, and holds it to the limits.</summary>
internal sealed class ModelBuilder(string file)
{
    private const int MostWarnings = 50;

    private readonly Dictionary<string, int> indexOf = new(StringComparer.Ordinal);
    private readonly List<Draft> genes = [];
    private readonly List<string> warnings = [];
    private long terms;
    private int warningsLeftOut;

    public int Count => genes.Count;

    public Draft this[int gene] => genes[gene];

    /// <summary>The gene's index, or -1.</summary>
    public int Find(string name) => indexOf.TryGetValue(name, out int gene) ? gene : -1;

    /// <summary>The gene's index; a new name becomes the last gene.</summary>
    public int Declare(string name, int line)
    {
        if (indexOf.TryGetValue(name, out int gene)) return gene;
        if (Count == ModelLimits.Genes) throw Error(line, $"the model has more genes than the limit of {ModelLimits.Genes:N0}.");
        genes.Add(new Draft(name, line));
        return indexOf[name] = Count - 1;
    }

    /// <summary>Adds a gene in a format that lists each once.</summary>
    public int DeclareOnce(string name, int line) => Find(name) is >= 0 and int gene
        ? throw Error(line, $"{Quote(name)} is declared twice; the first time is on line {genes[gene].Line}.")
        : Declare(name, line);

    /// <summary>Adds an alternative rule. A gene's weights must be positive, and are scaled to total 1.</summary>
    public void AddRule(int gene, List<int> code, int line, double weight = 1)
    {
        if (genes[gene].Rules.Count == 0) genes[gene].RuleLine = line;
        genes[gene].Rules.Add(new Rule(new Expression(ImmutableCollectionsMarshal.AsImmutableArray(code.ToArray())), weight));
    }

    /// <summary>Sets the rule in a format that allows one a gene.</summary>
    public void SetRule(int gene, List<int> code, int line)
    {
        if (genes[gene].Rules.Count > 0) throw Error(line, $"{Quote(genes[gene].Name)} has two rules; the first is on line {genes[gene].RuleLine}.");
        AddRule(gene, code, line);
    }

    /// <summary>Writes a formula out, if the limit allows.</summary>
    public List<int> CodeOf(Formula formula, int line)
    {
        Spend(formula.Size, line);
        return formula.ToCode();
    }

    /// <summary>Counts terms against the limit, which bounds both memory and time.</summary>
    public void Spend(long count, int line)
    {
        if ((terms += count) > ModelLimits.Terms) throw Error(line, ModelLimits.TooManyTerms);
    }

    public InputException Error(int line, string cause) => InputException.At(file, line, cause);

    public InputException Error(string cause) => new($"{file}: {cause}");

    /// <summary>Notes a likely slip. A file may have any number of them, so only the first few are kept.</summary>
    public void Warn(int line, string text)
    {
        if (warnings.Count < MostWarnings) warnings.Add($"{file}, line {line}: {text}");
        else warningsLeftOut++;
    }

    /// <summary>Notes something about the whole file.</summary>
    public void Warn(string text) => warnings.Add($"{file}: {text}");

    /// <summary>For formats in which a misspelt name quietly becomes an input.</summary>
    public void WarnOfCaseSlips()
    {
        var ruled = new Dictionary<string, Draft>(StringComparer.OrdinalIgnoreCase);
        foreach (Draft gene in genes)
            if (gene.Rules.Count > 0) ruled.TryAdd(gene.Name, gene);
        foreach (Draft gene in genes)
        {
            if (gene.Rules.Count == 0 && ruled.TryGetValue(gene.Name, out Draft? twin))
                Warn(gene.Line, $"{Quote(gene.Name)} has no rule and is read as an input, but differs only in case from {Quote(twin.Name)}, "
                    + $"which has a rule on line {twin.RuleLine}.");
        }
    }

    public LoadedModel Build(string format, Pattern? initialStates = null)
    {
        if (Count == 0) throw Error("the model has no genes.");
        if (warningsLeftOut > 0) Warn($"{warningsLeftOut:N0} more warnings are not shown.");
        var built = new Gene[Count];
        for (int g = 0; g < built.Length; g++) built[g] = new Gene(genes[g].Name, Normalized(genes[g].Rules), genes[g].Label);
        return new(new BooleanNetwork(ImmutableCollectionsMarshal.AsImmutableArray(built)), format, [.. warnings], initialStates);
    }

    private static ImmutableArray<Rule> Normalized(List<Rule> rules)
    {
        double largest = 0, total = 0;
        foreach (Rule rule in rules) (largest, total) = (Math.Max(largest, rule.Probability), total + rule.Probability);
        // Shares that total 1 but for rounding stay as written, so that a saved model reads back bit for bit.
        if (rules.Count > 1 && Math.Abs(total - 1) < 1e-14 && largest <= 1) return [.. rules];
        total = 0;
        foreach (Rule rule in rules) total += rule.Probability / largest;
        return [.. rules.ConvertAll(rule => rule with { Probability = Math.Max(rule.Probability / largest / total, double.Epsilon) })];
    }

    /// <summary>A gene so far.</summary>
    internal sealed class Draft(string name, int line)
    {
        public string Name => name;

        /// <summary>Where it is declared or first mentioned.</summary>
        public int Line => line;

        /// <summary>Where its first rule is.</summary>
        public int RuleLine { get; set; }

        public string? Label { get; set; }

        public List<Rule> Rules { get; } = [];
    }
}
