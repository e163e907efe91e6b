using System.Text;
using System.Xml;

namespace PbnStac.Models.Formats;

/// <summary>Writes SBML Level 3 with the qual package.</summary>
/// <remarks>XOR is spelt out although MathML has it, because BoolNet 2.1.7 reads it as another function.</remarks>
internal static class SbmlWriter
{
    /// <summary>What libxml2, on which libSBML and BoolNet read XML, allows by default.</summary>
    private const int UsualXmlDepth = 256;

    private static Notation MathML(bool hasLevels) => new(
        (gene, on) => hasLevels ? Test(gene.Name, on ? "geq" : "lt", gene.Level) : Test(gene.Name, "eq", on ? 1 : 0),
        (op, parent) => op == parent
            ? ("", "", "")
            : (op switch { Expression.Not => "<apply><not/>", Expression.And => "<apply><and/>", _ => "<apply><or/>" }, "", "</apply>"),
        Frame: 9);

    private static string Test(string gene, string relation, int level) =>
        $"<apply><{relation}/><ci>{gene}</ci><cn type=\"integer\">{level}</cn></apply>";

    public static void Write(ModelWriter writer)
    {
        writer.ChooseNames(_ => false, keepsLevels: true);
        if (writer.Listed(gene => gene.Rules.Length > 1) is string probabilistic)
            throw writer.Refusal(
                $"SBML-qual cannot hold the alternative rules and probabilities of {probabilistic}. Write BoolNet text (.bnet) instead.");
        writer.DropInitialStates();

        // All ids of a model share one namespace.
        string compartment = "cell";
        while (writer.Genes.Any(gene => gene.Name == compartment)) compartment += "_";
        Add(writer, $"""
            <?xml version="1.0" encoding="UTF-8"?>
            <sbml xmlns="http://www.sbml.org/sbml/level3/version1/core" level="3" version="1" xmlns:qual="{XmlPart.Qual}" qual:required="true">
              <model>
                <listOfCompartments>
                  <compartment id="{compartment}" constant="true" spatialDimensions="3" size="1" units="dimensionless"/>
                </listOfCompartments>
                <qual:listOfQualitativeSpecies>
            """);
        foreach (Component component in writer.Model.Network.Components)
        {
            Gene gene = writer.Genes[component.First];

            // Without a name, BoolNet cuts a leading s_ off the id.
            string label = Escape(gene.Label ?? gene.Name);
            Add(writer, $"""      <qual:qualitativeSpecies qual:id="{gene.Name}" qual:name="{label}" qual:compartment="{compartment}" """
                + $"""qual:constant="false" qual:maxLevel="{component.MaxLevel}"/>""");
        }
        Add(writer, "    </qual:listOfQualitativeSpecies>\n    <qual:listOfTransitions>");

        // A multi-valued input is plainest with no transition, but the list must not be empty.
        BooleanNetwork network = writer.Model.Network;
        IEnumerable<Component> ruled = network.Components.Where(gene => gene.MaxLevel == 1 || !gene.Positions.All(network.IsInput));
        int deepest = ruled.DefaultIfEmpty(network.Components[0]).Max(component => WriteTransition(writer, component));
        Add(writer, "    </qual:listOfTransitions>\n  </model>\n</sbml>");
        if (deepest > UsualXmlDepth) writer.Warn($"the rules nest {deepest:N0} elements deep, and many programs read no more than {UsualXmlDepth}.");
    }

    /// <returns>How deeply it nests.</returns>
    private static int WriteTransition(ModelWriter writer, Component component)
    {
        Formula[] atLeast = [Formula.True, .. component.Positions.Select(writer.TargetOf), Formula.False];
        int lowest = Array.FindLastIndex(atLeast, target => target == Formula.True);
        int[] inputs = [.. atLeast.SelectMany(target => target.ToCode()).Where(op => op >= 0)];
        Add(writer, "      <qual:transition>");
        if (inputs.Length > 0)
        {
            Add(writer, "        <qual:listOfInputs>");
            foreach (string input in inputs.Select(input => writer.Genes[input].Name).Distinct())
                Add(writer, $"""          <qual:input qual:qualitativeSpecies="{input}" qual:transitionEffect="none"/>""");
            Add(writer, "        </qual:listOfInputs>");
        }
        Add(writer, $"""
                    <qual:listOfOutputs>
                      <qual:output qual:qualitativeSpecies="{writer.Genes[component.First].Name}" qual:transitionEffect="assignmentLevel"/>
                    </qual:listOfOutputs>
                    <qual:listOfFunctionTerms>
                      <qual:defaultTerm qual:resultLevel="{lowest}"/>
            """);

        // The standard wants terms that exclude each other.
        int depth = 0;
        for (int level = lowest + 1; level <= component.MaxLevel; level++)
        {
            Formula exactly = atLeast[level] & !atLeast[level + 1];
            if (exactly.IsConstant) continue;
            Add(writer, $"""          <qual:functionTerm qual:resultLevel="{level}">""");
            writer.Text.Append("            <math xmlns=\"http://www.w3.org/1998/Math/MathML\">");
            depth = Math.Max(depth, writer.Append(exactly, MathML(writer.Model.Network.IsMultiValued)));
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
