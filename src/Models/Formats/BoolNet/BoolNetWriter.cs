using System.Globalization;

namespace PbnStac.Models.Formats;

/// <summary>Writes BoolNet text that the R package loads too.</summary>
internal static class BoolNetWriter
{
    private static readonly Notation Infix = Notation.Infix("!", frame: 0);

    public static void Write(ModelWriter writer)
    {
        writer.ChooseNames(IsReserved);
        writer.DropLabels();
        writer.DropInitialStates();
        bool probabilistic = writer.Model.Network.IsProbabilistic;
        writer.Text.Append(probabilistic ? "targets, factors, probabilities\n" : "targets, factors\n");
        foreach ((int g, Gene gene) in writer.Genes.Index())
        {
            foreach ((Formula rule, double probability) in writer.RulesOf(g))
            {
                writer.Text.Append(gene.Name).Append(", ");
                if (rule.IsConstant) writer.Text.Append(rule == Formula.True ? '1' : '0');
                else if (rule.Op >= 0 && BoolNetRow.IsHeader([gene.Name, writer.Genes[rule.Op].Name]))
                    writer.Text.Append('(').Append(writer.Genes[rule.Op].Name).Append(')');
                else writer.Append(rule, Infix);
                if (probabilistic) writer.Text.Append(CultureInfo.InvariantCulture, $", {probability:R}");
                writer.Text.Append('\n');
            }
        }
    }

    /// <summary>BoolNet takes a rule for temporal if one of its time functions occurs anywhere, even within a name.</summary>
    private static bool IsReserved(string name) => name.ToLowerInvariant() is var word
        && (word is "true" or "false" or "all" or "any" or "maj" or "sumgt" or "sumlt" or "sumis"
            || word.Contains("timeis", StringComparison.Ordinal) || word.Contains("timegt", StringComparison.Ordinal)
            || word.Contains("timelt", StringComparison.Ordinal));
}
