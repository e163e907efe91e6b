using System.Text;
using System.Xml;

namespace PbnStac.Models.Formats;

/// <summary>Writes SBML Level 3 with the qual package.</summary>
/// <remarks>XOR is spelt out although MathML has it, because BoolNet 2.1.7 reads it as another function.</remarks>
internal static class SbmlWriter
{
    /// <summary>What libxml2, on which libSBML and BoolNet read XML, allows by default.</summary>
    private const int UsualXmlDepth = 256;

    private static readonly Notation MathML = new(
        (name, on) => $"<apply><eq/><ci>{name}</ci><cn type=\"integer\">{(on ? 1 : 0)}</cn></apply>",
        (op, parent) => op == parent
            ? ("", "", "")
            : (op switch { Expression.Not => "<apply><not/>", Expression.And => "<apply><and/>", _ => "<apply><or/>" }, "", "</apply>"),
        Frame: 9);

    public static void Write(ModelWriter writer)
    {
        writer.RequireNames(_ => false);
        if (writer.Listed(gene => gene.Rules.Length > 1) is string probabilistic)
            throw writer.Refusal(
                $"SBML-qual cannot hold the alternative rules and probabilities of {probabilistic}. Write BoolNet text (.bnet) instead.");
        writer.DropInitialStates();

        // All ids of a model share one namespace.
        string compartment = "cell";
        while (writer.Model.Network.Has(compartment)) compartment += "_";
        Add(writer, $"""
            <?xml version="1.0" encoding="UTF-8"?>
            <sbml xmlns="http://www.sbml.org/sbml/level3/version1/core" level="3" version="1" xmlns:qual="{SbmlElement.Qual}" qual:required="true">
              <model>
                <listOfCompartments>
                  <compartment id="{compartment}" constant="true" spatialDimensions="3" size="1" units="dimensionless"/>
                </listOfCompartments>
                <qual:listOfQualitativeSpecies>
            """);
        foreach (Gene gene in writer.Genes)
        {
            // Without a name, BoolNet cuts a leading s_ off the id.
            string label = Escape(gene.Label ?? gene.Name);
            Add(writer, $"""      <qual:qualitativeSpecies qual:id="{gene.Name}" qual:name="{label}" qual:compartment="{compartment}" qual:constant="false" qual:maxLevel="1"/>""");
        }
        Add(writer, "    </qual:listOfQualitativeSpecies>\n    <qual:listOfTransitions>");
        int deepest = 0;
        for (int g = 0; g < writer.Genes.Length; g++)
            deepest = Math.Max(deepest, WriteTransition(writer, writer.Genes[g].Name, writer.RulesOf(g)[0].Rule));
        Add(writer, "    </qual:listOfTransitions>\n  </model>\n</sbml>");
        if (deepest > UsualXmlDepth) writer.Warn($"the rules nest {deepest:N0} elements deep, and many programs read no more than {UsualXmlDepth}.");
    }

    /// <returns>How deeply it nests.</returns>
    private static int WriteTransition(ModelWriter writer, string gene, Formula rule)
    {
        int depth = 0;
        Add(writer, "      <qual:transition>");
        if (!rule.IsConstant)
        {
            Add(writer, "        <qual:listOfInputs>");
            foreach (int input in rule.ToCode().Where(op => op >= 0).Distinct())
                Add(writer, $"""          <qual:input qual:qualitativeSpecies="{writer.Genes[input].Name}" qual:transitionEffect="none"/>""");
            Add(writer, "        </qual:listOfInputs>");
        }
        Add(writer, $"""
                    <qual:listOfOutputs>
                      <qual:output qual:qualitativeSpecies="{gene}" qual:transitionEffect="assignmentLevel"/>
                    </qual:listOfOutputs>
                    <qual:listOfFunctionTerms>
                      <qual:defaultTerm qual:resultLevel="{(rule == Formula.True ? 1 : 0)}"/>
            """);
        if (!rule.IsConstant)
        {
            writer.Text.Append(
                "          <qual:functionTerm qual:resultLevel=\"1\">\n            <math xmlns=\"http://www.w3.org/1998/Math/MathML\">");
            depth = writer.Append(rule, MathML);
            Add(writer, "</math>\n          </qual:functionTerm>");
        }
        Add(writer, "        </qual:listOfFunctionTerms>\n      </qual:transition>");
        return depth;
    }

    private static void Add(ModelWriter writer, string lines) => writer.Text.Append(lines).Append('\n');

    /// <summary>Labels are the only free text. XML cannot hold control characters in any form.</summary>
    private static string Escape(string label)
    {
        var escaped = new StringBuilder();
        foreach (Rune rune in label.EnumerateRunes())
        {
            if (rune.Value is '<' or '>' or '&' or '"' or '\t' or '\n' or '\r' or 0xFEFF) escaped.Append("&#").Append(rune.Value).Append(';');
            else escaped.Append(rune.IsBmp && !XmlConvert.IsXmlChar((char)rune.Value) ? "\uFFFD" : rune.ToString());
        }
        return escaped.ToString();
    }
}
