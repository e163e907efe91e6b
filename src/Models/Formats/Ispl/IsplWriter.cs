namespace PbnStac.Models.Formats;

/// <summary>Writes ISPL in the layout that CABEAN is given.</summary>
internal static class IsplWriter
{
    private static readonly Notation Infix = Notation.Infix("~", frame: 1);

    public static void Write(ModelWriter writer)
    {
        writer.ChooseNames(IsReserved);
        if (writer.Listed(gene => gene.Rules.Any(rule => Math.Abs(rule.Probability * gene.Rules.Length - 1) > 1e-9)) is string weighted)
            throw writer.Refusal($"ISPL cannot hold the rule probabilities of {weighted}. Write BoolNet text (.bnet) instead.");
        if (writer.Model.Network.IsProbabilistic)
            writer.Warn("alternative rules are written without probabilities; they read back as equally likely, as they are now.");
        if (writer.Listed(gene => IsTemporalOperator(gene.Name)) is string operators)
            writer.Warn($"ISPL's formulas use {operators} as operators, so other programs may reject genes of these names.");
        writer.DropLabels();

        writer.Text.Append("Agent M\n\tVars:\n");
        foreach (Gene gene in writer.Genes) writer.Text.Append("\t\t").Append(gene.Name).Append(": boolean;\n");
        writer.Text.Append("\tend Vars\n\tActions = {none};\n\tProtocol:\n\t\tOther: {none};\n\tend Protocol\n\tEvolution:\n");
        foreach ((int g, Gene gene) in writer.Genes.Index())
            foreach ((Formula rule, _) in writer.RulesOf(g)) WriteRule(writer, gene.Name, rule);
        writer.Text.Append("\tend Evolution\nend Agent\n\nInitStates\n\t").Append(InitialStates(writer)).Append(";\nend InitStates\n");
    }

    private static void WriteRule(ModelWriter writer, string gene, Formula rule)
    {
        writer.Spend(rule);
        foreach (bool on in rule.IsConstant ? [rule == Formula.True] : (bool[])[true, false])
        {
            writer.Text.Append("\t\t").Append(Test(gene, on)).Append(" if ");
            if (rule.IsConstant) writer.Text.Append(Either(gene));
            else
            {
                writer.Text.Append('(');
                writer.Append(rule, Infix);
                writer.Text.Append(Test(")", on));
            }
            writer.Text.Append(";\n");
        }
    }

    private static string InitialStates(ModelWriter writer) => writer.Model.InitialStates is Pattern pins && pins.HeldGenes() is [_, ..] pinned
        ? string.Join(" and ", pinned.Select(g => Test("M." + writer.Genes[g].Name, pins[g] == true)))
        : Either("M." + writer.Genes[0].Name);

    private static string Test(string subject, bool on) => subject + (on ? "=true" : "=false");

    private static string Either(string variable) => $"{Test(variable, true)} or {Test(variable, false)}";

    private static bool IsReserved(string name) => name.ToLowerInvariant() is "true" or "false"
        || name is "Agent" or "Vars" or "Obsvars" or "Lobsvars" or "RedStates" or "Action" or "Actions" or "Protocol" or "Other"
            or "Evolution" or "Evaluation" or "InitStates" or "Groups" or "Fairness" or "Formulae" or "Environment" or "Semantics"
            or "boolean" or "end" or "if" or "and" or "or";

    private static bool IsTemporalOperator(string name) =>
        name is "A" or "E" or "X" or "F" or "G" or "U" or "K" or "O" or "AG" or "EG" or "AX" or "EX" or "AF" or "EF" or "GK" or "GCK" or "DK";
}
