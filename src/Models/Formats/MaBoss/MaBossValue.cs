namespace PbnStac.Models.Formats;

/// <summary>A number that depends on the genes, as far as it is known. For a rule, only where it is positive matters.</summary>
/// <remarks>
/// Sums, products and choices of numbers that are never negative need only the condition for not being 0, so they also work
/// with parameters of unknown size. Everything else is worked out case by case.
/// </remarks>
internal sealed class MaBossValue
{
    private const int MostCases = 256;

    private readonly Formula nonZero;
    private readonly bool neverNegative;

    /// <summary>Each value with its condition, of which exactly one holds; null where they are unknown or too many.</summary>
    private readonly List<(double Value, Formula When)>? cases;

    /// <summary>A parameter of unknown size on which the value depends.</summary>
    private readonly string? parameter;

    private MaBossValue(Formula nonZero, bool neverNegative, List<(double, Formula)>? cases, string? parameter = null) =>
        (this.nonZero, this.neverNegative, this.cases, this.parameter) = (nonZero, neverNegative, cases, parameter);

    /// <summary>Why the value cannot be known. That is an error only if a rate or the logic comes to depend on it.</summary>
    public string? Fault { get; private init; }

    public int CaseCount => cases?.Count ?? 0;

    /// <summary>Where a rate lets the gene change.</summary>
    public Formula Positive => neverNegative ? nonZero : Where(cases!, value => value > 0);

    /// <summary>Each value with its condition; null where they are too many, or rest on <see cref="Parameter"/>.</summary>
    public IReadOnlyList<(double Value, Formula When)>? Cases => cases;

    public string? Parameter => parameter;

    /// <summary>Where a value with known <see cref="Cases"/> is at least so large.</summary>
    public Formula AtLeast(double least) => Where(cases!, value => value >= least);

    public static MaBossValue Of(double number) => FromCases([(number, Formula.True)]);

    public static MaBossValue Of(Formula truth) => truth.IsConstant ? Of(truth == Formula.True ? 1 : 0) : new(truth, true, [(1, truth), (0, !truth)]);

    public static MaBossValue Unknown(string parameter) => new(Formula.True, true, null, parameter);

    /// <summary>The value as a condition: 1 where it is not 0.</summary>
    public MaBossValue AsTruth() => Fault is not null ? this : parameter is not null ? Undecided() : Of(nonZero);

    public static MaBossValue Apply(string op, MaBossValue a)
    {
        if (op == "!") return a.AsTruth() is { Fault: not null } faulty ? faulty : Of(!a.nonZero);
        if (a.cases is null) return a.Undecided();
        return FromCases(
            Merge(a.cases.Select(one => (op switch { "-" => -one.Value, "exp" => Math.Exp(one.Value), _ => Math.Log(one.Value) }, one.When)))!);
    }

    public static MaBossValue Apply(string op, MaBossValue a, MaBossValue b)
    {
        bool logical = op is "&" or "|" or "^";
        if (logical) (a, b) = (a.AsTruth(), b.AsTruth());
        if (a.Fault is not null || b.Fault is not null) return a.Fault is not null ? a : b;
        if (logical) return Of(op == "&" ? a.nonZero & b.nonZero : op == "|" ? a.nonZero | b.nonZero : a.nonZero ^ b.nonZero);

        List<(double, Formula)>? cases = a.cases is null || b.cases is null ? null
            : Merge(a.cases.SelectMany(_ => b.cases, (x, y) => (Calculate(op, x.Value, y.Value), x.When & y.When)));
        bool signsSuffice = a.neverNegative && b.neverNegative && (op is "+" or "*" || (op == "/" && b.nonZero == Formula.True));
        if (signsSuffice && cases is not { Count: 1 })
            return new(op == "+" ? a.nonZero | b.nonZero : a.nonZero & b.nonZero, true, cases, a.parameter ?? b.parameter);
        return cases is not null ? FromCases(cases) : (a.parameter is not null ? a : b).Undecided();
    }

    public static MaBossValue Choose(MaBossValue condition, MaBossValue then, MaBossValue otherwise)
    {
        if (condition.AsTruth() is { Fault: not null } faulty) return faulty;
        Formula when = condition.nonZero;
        if (when.IsConstant) return when == Formula.True ? then : otherwise;
        if (then.Fault is not null || otherwise.Fault is not null) return then.Fault is not null ? then : otherwise;

        List<(double, Formula)>? cases = then.cases is null || otherwise.cases is null ? null
            : Merge(then.cases.Select(one => (one.Value, when & one.When)).Concat(otherwise.cases.Select(one => (one.Value, !when & one.When))));
        if (then.neverNegative && otherwise.neverNegative)
            return new(Formula.If(when, then.nonZero, otherwise.nonZero), true, cases, then.parameter ?? otherwise.parameter);
        return cases is not null ? FromCases(cases) : (then.parameter is not null ? then : otherwise).Undecided();
    }

    private static double Calculate(string op, double x, double y) => op switch
    {
        "+" => x + y,
        "-" => x - y,
        "*" => x * y,
        "/" => x / y,
        "log" => Math.Log(x) / Math.Log(y),
        _ => (op switch { "<" => x < y, ">" => x > y, "<=" => x <= y, ">=" => x >= y, "==" => x == y, _ => x != y }) ? 1 : 0,
    };

    private static List<(double Value, Formula When)>? Merge(IEnumerable<(double Value, Formula When)> cases)
    {
        var merged = new OrderedDictionary<double, Formula>();
        foreach ((double value, Formula when) in cases)
        {
            merged[value] = merged.GetValueOrDefault(value, Formula.False) | when;
            if (merged.Count > MostCases) return null;
        }
        return [.. merged.Select(one => (one.Key, merged.Count == 1 ? Formula.True : one.Value))];
    }

    private static MaBossValue FromCases(List<(double Value, Formula When)> cases) =>
        new(Where(cases, value => value != 0), cases.TrueForAll(one => one.Value >= 0), cases);

    private static Formula Where(List<(double Value, Formula When)> cases, Func<double, bool> test) =>
        cases.TrueForAll(one => test(one.Value))
            ? Formula.True
            : cases.Where(one => test(one.Value)).Aggregate(Formula.False, (any, one) => any | one.When);

    private MaBossValue Undecided() => Fault is not null ? this : new(Formula.False, true, null)
    {
        Fault = parameter is null
            ? $"the arithmetic takes more than {MostCases} different values, which is the limit."
            : $"the parameter {Excerpt.Quote(parameter)} decides the logic, and its value is not known. "
                + "Set it in a .cfg file beside the model, with the same name, or give one with --config.",
    };
}
