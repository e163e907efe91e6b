using System.Globalization;

namespace PbnStac.Models.Formats;

/// <summary>Steps through an ASSA-PBN file, and reads the values that its two layouts share.</summary>
internal sealed class AssaLines(string text, ModelBuilder model)
{
    private readonly Queue<Line> lines =
        new(Line.Of(text).Select(line => line with { Text = Line.Before("//", line.Text) }).Where(line => line.Text.Length > 0));

    /// <summary>The number of the line that was taken last.</summary>
    public int Number { get; private set; } = 1;

    /// <summary>The next line; empty at the end.</summary>
    public string Peek => lines.TryPeek(out Line? line) ? line.Text : "";

    public string Take(string expected)
    {
        if (!lines.TryDequeue(out Line? line)) throw Error($"expected {expected} after this line, but the file ends.");
        Number = line.Number;
        return line.Text;
    }

    /// <summary>Takes the next line if it is this keyword.</summary>
    public bool TakeIf(string keyword) => Peek == keyword && Take(keyword) == keyword;

    public void ExpectEnd()
    {
        if (lines.TryPeek(out Line? extra)) throw model.Error(extra.Number, $"the model is complete, but {Excerpt.Quote(extra.Text)} follows.");
    }

    public InputException Error(string cause) => model.Error(Number, cause);

    public int Whole(string value, string what, int least, int most) =>
        int.TryParse(value, NumberStyles.None, CultureInfo.InvariantCulture, out int number) && number >= least && number <= most
            ? number
            : throw Error($"{what} is {Excerpt.Quote(value)}, but must be a whole number from {least} to {most:N0}.");

    public int GeneCount(string value) => Whole(value, "the number of genes", 1, ModelLimits.Genes);

    public double Probability(string value, string gene) => Real(value) is > 0 and < double.PositiveInfinity and double probability
        ? probability
        : throw Error($"a probability of {Excerpt.Quote(gene)} is {Excerpt.Quote(value)}, but must be a number above 0.");

    public void Perturbation(string value)
    {
        if (Real(value) is not (>= 0 and <= 1 and double rate))
            throw Error($"the perturbation rate is {Excerpt.Quote(value)}, but must be a number from 0 to 1.");
        if (rate > 0) model.Warn($"the perturbation rate of {value} is ignored; with that noise the network could leave any attractor.");
    }

    public void WarnIfRescaled(int gene)
    {
        double total = model[gene].Rules.Sum(rule => rule.Probability);
        if (Math.Abs(total - 1) > 0.0001)
            model.Warn(model[gene].RuleLine, string.Create(CultureInfo.InvariantCulture,
                $"the probabilities of {Excerpt.Quote(model[gene].Name)} total {total:G8} and are rescaled to total 1."));
    }

    private static double Real(string value) =>
        double.TryParse(value.Replace(',', '.'), NumberStyles.Float, CultureInfo.InvariantCulture, out double number) ? number : double.NaN;
}
