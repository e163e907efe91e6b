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

    public IReadOnlyList<Draft> Genes => genes;

    public Draft this[int gene] => genes[gene];

    /// <summary>The gene's index, or -1.</summary>
    public int Find(string name) => indexOf.TryGetValue(name, out int gene) ? gene : -1;

    /// <summary>The gene's index; a new name becomes the last gene.</summary>
    public int Declare(string name, int line)
    {
        if (indexOf.TryGetValue(name, out int gene)) return gene;
        Add(new Draft(name, line));
        return indexOf[name] = Count - 1;
    }

    /// <summary>Adds a gene in a format that lists each once.</summary>
    public int DeclareOnce(string name, int line) => Find(name) is >= 0 and int gene
        ? throw Error(line, $"{Quote(name)} is declared twice; the first time is on line {genes[gene].Line}.")
        : Declare(name, line);

    /// <summary>Adds a gene of an XML format, as one Boolean gene for each level above 0, and returns the first of those.</summary>
    public int DeclareLevels(string id, int maxLevel, int line)
    {
        if (id.Any(c => char.IsWhiteSpace(c) || char.IsControl(c) || c is ',' or '=')) throw Error(line, $"{Quote(id)} is not a valid id.");
        if (maxLevel > Levels.Highest) throw Error(line, $"{Quote(id)} has levels up to {maxLevel}, but the limit is {Levels.Highest}.");
        if (maxLevel == 0) Warn(line, $"{Quote(id)} has the highest level 0, but is read as a gene that may be on or off.");
        int first = DeclareOnce(id, line);
        genes[first].MaxLevel = Math.Max(maxLevel, 1);
        for (int level = 2; level <= maxLevel; level++) Add(new Draft($"{id}:{level}", line) { Level = level, MaxLevel = maxLevel });
        return first;
    }

    public void SetLabel(int gene, string? label) => genes[gene].Label = string.IsNullOrEmpty(label) || label == genes[gene].Name ? null : label;

    /// <summary>Where a gene, as <see cref="Find"/> gives it, has at least some level above 0.</summary>
    public Formula AtLeast(int gene, int level) => level > genes[gene].MaxLevel ? Formula.False : Formula.Gene(gene + level - 1);

    /// <summary>Sets the rule of a gene that may have levels: it aims at the level of the first case that holds.</summary>
    public void SetCases(int gene, List<(Formula When, int Level)> cases, int otherwise, int line)
    {
        for (int level = 1; level <= genes[gene].MaxLevel; level++)
        {
            Formula atLeast = Formula.Constant(otherwise >= level);
            for (int i = cases.Count - 1; i >= 0; i--) atLeast = Formula.If(cases[i].When, Formula.Constant(cases[i].Level >= level), atLeast);
            AddRule(gene + level - 1, CodeOf(atLeast, line), line);
        }
    }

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

    public LoadedModel Build(string format, Pattern? initialStates = null)
    {
        if (Count == 0) throw Error("the model has no genes.");
        if (warningsLeftOut > 0) Warn($"{warningsLeftOut:N0} more warnings are not shown.");
        var built = new Gene[Count];
        for (int g = 0; g < built.Length; g++) built[g] = new Gene(genes[g].Name, RulesOf(g), genes[g].Label) { Level = genes[g].Level };
        return new(new BooleanNetwork(ImmutableCollectionsMarshal.AsImmutableArray(built)), format, [.. warnings], initialStates);
    }

    private void Add(Draft gene)
    {
        if (Count == ModelLimits.Genes) throw Error(gene.Line, $"the model has more genes than the limit of {ModelLimits.Genes:N0}.");
        genes.Add(gene);
    }

    /// <summary>A multi-valued input needs rules too, so that no state with a gap is at rest.</summary>
    private ImmutableArray<Rule> RulesOf(int gene)
    {
        Draft draft = genes[gene];
        if (draft.MaxLevel == 1) return Normalized(draft.Rules);
        Expression target = draft.Rules is [Rule only] ? only.Function : new([gene]);
        return [new Rule(Levels.OneStepAtATime(target, gene, draft.Level, draft.MaxLevel), 1)];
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

        /// <summary>As <see cref="Gene.Level"/>.</summary>
        public int Level { get; init; } = 1;

        /// <summary>The highest level of the component that it stands for.</summary>
        public int MaxLevel { get; set; } = 1;

        public List<Rule> Rules { get; } = [];
    }
}
