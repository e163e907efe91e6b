namespace PbnStac.Models.Tests;

/// <summary>Pieces of model files for tests to build on.</summary>
internal static class Samples
{
    /// <summary>One network in each layout: x0 is an input, x1 follows x0 AND NOT x2, and x2 follows x0 OR x1.</summary>
    public static Dictionary<string, string> ByFormat { get; } = new()
    {
        ["BoolNet"] = "# Café\ntargets, factors, probabilities\nx0, x0, 1\nx1, all(x0, !x2), 1.0\nx2, sumgt(x0, x1, 0) | maj(x1, 0, x0), 1\n",
        ["SBML-qual"] = Sbml(
            Species("x0 x1 x2"),
            Transition("x1", Term("<apply><and/><apply><geq/><ci>x0</ci><ci>in</ci></apply><apply><not/><ci>x2</ci></apply></apply>"),
                Input("x0", "q:id='in' q:thresholdLevel='1'"))
            + Transition("x2", Term("<apply><or/><ci>x0</ci><apply><eq/><ci>x1</ci><cn>1</cn></apply></apply>"))),
        ["AEON"] = "#! Café\nx0 -> x1\nx2 -|? x1\n$x1: x0 & !x2\n$x2: (!x0 => x1) <=> true ^ 0\n",
        ["BooleanNet"] = "# Café\nx0 = x1 = Random\nx2 = (1.0, 1.0, 0.5)\n1: x1* = x0 and not x2\n2: x2 *= (x0 or x1)\n",
        ["rule text"] = "# Café\nx1 = ( x0 AND NOT ( x2 ) )\nx2(t+1) = x0(t) OR x1(t)\n",
        ["CNET"] = "# Café\n.v 3\n.l 1 x0\n# 2 = x1\n.n 1 0\n.n 2 2 1 3\n10 1\n.n 3 2 1 2\n1- 1\n-1 1\n00 0\n.l 3 x2\n",
        ["GINsim"] = "<gxl><graph nodeorder='x0 x1 x2'>\n<node id='x0' name='Café' input='true'/>\n"
            + "<node id='x1' maxvalue='1'><parameter idActiveInteractions='e' val='1'/></node>\n"
            + "<node id='x2'><value val='1'><exp str='x0 | x1:1'/></value></node>\n<edge id='e' from='x0' to='x1' minvalue='1'/>"
            + "<edge from='x2' to='x1'/><edge from='x0' to='x2' effects='1:positive'/><edge from='x1' to='x2'/></graph></gxl>",
        ["ISPL"] = Ispl(
            "x0 x1 x2", "-- Café\nx1=true if x0&~x2=true;\nx1=false if x0&~x2=false;\nx2=true if (x0)|(x1)=true;\nx2=false if (x0)|(x1)=false;",
            "M.x0={{ true }} and M.x1=false;"),
        ["ASSA-PBN"] = "// Café\ntype=synchronous\nn=3\nperturbation=0.1\nnodeNames\nx0\nx1\nx2\nendNodeNames\n"
            + "node x0\n1 : x0\nendNode\nnode x1\n1 : x0&(!x2)\nendNode\nnode x2\n1.0 : x0|x1\nendNode\nnpNode\nx1\nendNpNode\n",
        ["ASSA-PBN truth tables"] = "// Café\n3\n1 1 1\n1 2 2\n0 1\n0 1 0 0\n0 1 1 1\n0\n0 2\n0 1\n1\n1\n1\n0.001\n",
        ["MaBoSS"] = "/* Café */\nnode x0 { description = \"in\"; rate_up = 0; rate_down = 0; }\n"
            + "Node x1 {\n logic = x0 AND NOT x2;\n rate_up = @logic ? $u * 2 : 0;\n rate_down = @logic ? 0 : exp(1e-1);\n}\nx2 : x0 + x1 >= 1;\n",
    };

    public static TheoryData<string> Formats => [.. ByFormat.Keys];

    /// <summary>Species are on line 2 and transitions start on line 3.</summary>
    public static string Sbml(string species, string transitions) =>
        "<sbml xmlns='http://www.sbml.org/sbml/level3/version1/core' xmlns:q='http://www.sbml.org/sbml/level3/version1/qual/version1'><model>\n"
        + $"<q:listOfQualitativeSpecies>{species}</q:listOfQualitativeSpecies>\n"
        + $"<q:listOfTransitions>{transitions}</q:listOfTransitions></model></sbml>";

    public static string Species(string ids, string attributes = "") =>
        string.Concat(ids.Split(' ').Select(id => $"<q:qualitativeSpecies q:id='{id}' {attributes}/>"));

    public static string Input(string id, string attributes = "") => $"<q:input q:qualitativeSpecies='{id}' {attributes}/>";

    public static string Transition(string outputs, string terms, string inputs = "", int? fallback = 0, string effect = "assignmentLevel") =>
        $"<q:transition><q:listOfInputs>{inputs}</q:listOfInputs><q:listOfOutputs>"
        + string.Concat(outputs.Split(' ').Select(id => $"<q:output q:qualitativeSpecies='{id}' q:transitionEffect='{effect}'/>"))
        + $"</q:listOfOutputs><q:listOfFunctionTerms>{(fallback is null ? "" : $"<q:defaultTerm q:resultLevel='{fallback}'/>")}{terms}</q:listOfFunctionTerms></q:transition>\n";

    public static string Term(string math, int level = 1) =>
        $"<q:functionTerm q:resultLevel='{level}'><math xmlns='http://www.w3.org/1998/Math/MathML'>{math}</math></q:functionTerm>";

    /// <summary>Variables are on line 2 and the statements start on line 4.</summary>
    public static string Ispl(string variables, string evolution, string? initial = null) =>
        $"Agent M\nVars: {string.Concat(variables.Split(' ').Select(name => $"{name} : boolean; "))}end Vars\n"
        + $"RedStates: x=true; end RedStates Actions = {{none}}; Protocol: Other: {{none}}; end Protocol Evolution:\n"
        + $"{evolution}\nend Evolution end Agent\n"
        + (initial is null ? "" : $"InitStates {initial} end InitStates\n");

    public static string Repeat(string text, int times) => string.Concat(Enumerable.Repeat(text, times));
}
