using System.Collections.Immutable;
using static PbnStac.Models.Formats.Excerpt;

namespace PbnStac.Models.Formats;

/// <summary>Turns a MaBoSS model's rates into the probabilities of a PBN, by uniformization.</summary>
/// <remarks>
/// A gene whose rate is r changes in r / (the fastest rate) of its updates, and otherwise keeps its value. That PBN ends in each attractor
/// with the same chance as the continuous-time model, and spends the same share of time in each state.
/// </remarks>
/// <param name="file">The model's file.</param>
/// <param name="genes">The rates of each.</param>
internal sealed class MaBossRates(string file, List<MaBossRates.OfGene> genes)
{
    // A gene that can only go one way, at this many times any other rate, is there before anything else happens. Mutants are written so.
    private const double AtOnce = 1e6;

    /// <exception cref="InputException">Some rate is not known.</exception>
    public BooleanNetwork ApplyTo(BooleanNetwork network)
    {
        int[] changing = [.. Enumerable.Range(0, network.Size).Where(gene => network.Held[gene] is null && !network.Genes[gene].Rules.IsEmpty)];
        Dictionary<int, double[]> sizes = changing.ToDictionary(gene => gene, gene => SizesOf(gene, network));
        double Fastest(IEnumerable<int> some) => some.SelectMany(gene => sizes[gene]).DefaultIfEmpty(1).Max();

        double fastestTwoWay = Fastest(changing.Where(gene => ConstantOf(network.Genes[gene]) is null));
        HashSet<int> instant =
            [.. changing.Where(gene => ConstantOf(network.Genes[gene]) is not null && sizes[gene].FirstOrDefault() >= AtOnce * fastestTwoWay)];
        double fastest = Fastest(changing.Except(instant));
        if (!double.IsFinite(fastest)) throw new InputException($"{file}: a rate is infinite, so the rates cannot be used.");

        Gene[] rated = [.. network.Genes];
        foreach (int gene in changing.Except(instant)) rated[gene] = rated[gene] with { Rules = RulesOf(gene, network, sizes[gene], fastest) };
        return new BooleanNetwork([.. rated], network.Held, network.NamedStates)
            .Hold(Pattern.Create(network.Size, gene => instant.Contains(gene) ? ConstantOf(network.Genes[gene]) : null));
    }

    private static bool? ConstantOf(Gene gene) =>
        gene.Rules[0].Function.Code switch { [Expression.True] => true, [Expression.False] => false, _ => null };

    /// <summary>The different rates above 0 that the gene can have, rising.</summary>
    private double[] SizesOf(int gene, BooleanNetwork network)
    {
        (MaBossValue up, MaBossValue down, int line) = genes[gene];
        if (up.Cases is null || down.Cases is null)
        {
            string cause = (up.Parameter ?? down.Parameter) is { } parameter
                ? $"no .cfg file sets {Quote(parameter)}. Give one with --config."
                : "they take too many different values.";
            throw InputException.At(file, line, $"the rates of {Quote(network.NameOf(gene))} cannot be used: {cause}");
        }
        return [.. up.Cases.Concat(down.Cases).Select(one => one.Value).Where(size => size > 0).Distinct().Order()];
    }

    /// <summary>Rule k changes the gene wherever its rate is at least size k, and has the weight by which that exceeds the size before.</summary>
    private ImmutableArray<Rule> RulesOf(int gene, BooleanNetwork network, double[] sizes, double fastest)
    {
        var rules = new List<Rule>();
        double covered = 0;
        foreach (double size in sizes)
        {
            Expression function = rules.Count == 0 ? network.Genes[gene].Rules[0].Function : ChangeAtRate(gene, size, network);
            rules.Add(new Rule(function, Math.Max((size - covered) / fastest, double.Epsilon)));
            covered = size;
        }
        if (covered < fastest) rules.Add(new Rule(new Expression([gene]), 1 - covered / fastest));
        return [.. rules];
    }

    private Expression ChangeAtRate(int gene, double least, BooleanNetwork network)
    {
        (MaBossValue up, MaBossValue down, int line) = genes[gene];
        Formula rule = Formula.If(Formula.Gene(gene), !down.AtLeast(least), up.AtLeast(least));
        return rule.Size <= ModelLimits.Terms
            ? new Expression([.. rule.ToCode()])
            : throw InputException.At(file, line, $"with the rates of {Quote(network.NameOf(gene))}, {ModelLimits.TooManyTerms}");
    }

    /// <summary>The rates at which a gene turns on and off, and the line on which it is declared.</summary>
    internal sealed record OfGene(MaBossValue Up, MaBossValue Down, int Line);
}
