using System.Text;
using static PbnStac.Models.Formats.Excerpt;

namespace PbnStac.Models.Formats;

/// <summary>Reads the part of ISPL in which Boolean networks are given to CABEAN.</summary>
internal sealed class IsplReader
{
    public const string Format = "ISPL";

    private static readonly RuleSyntax Syntax = new() { Tilde = true, Undeclared = "is not declared under Vars." };

    private readonly ModelBuilder model;
    private readonly Scanner scanner;
    private string agent = "";

    private IsplReader(string text, string file)
    {
        var bare = new StringBuilder(text.Length);
        foreach (string line in text.Split('\n')) bare.Append(Line.Before("--", line)).Append('\n');
        (model, scanner) = (new ModelBuilder(file), new Scanner(bare.ToString(), file));
    }

    public static LoadedModel Read(string text, string file) => new IsplReader(text, file).Read();

    private LoadedModel Read()
    {
        if (scanner.Take("Semantics"))
        {
            SkipStatement();
            model.Warn("the Semantics setting is ignored; one gene, chosen at random, updates in each step.");
        }
        ReadAgent();
        Pattern? initialStates = null;
        var seen = new HashSet<string>(StringComparer.Ordinal);
        while (!scanner.AtEnd)
        {
            if (scanner.Token == "Agent") throw SecondAgent();
            if (!seen.Add(scanner.Token)) throw scanner.Error($"there is a second {scanner.Token} section.");
            if (scanner.Take("InitStates")) initialStates = ReadInitialStates();
            else if (scanner.Token is "Evaluation" or "Groups" or "Fairness" or "Formulae")
            {
                string section = scanner.Advance();
                if (scanner.Token != "end") model.Warn($"the {section} section is ignored.");
                SkipSection(section);
            }
            else throw scanner.Unexpected("'InitStates' or the end of the file");
        }
        return model.Build(Format, initialStates);
    }

    private void ReadAgent()
    {
        scanner.Expect("Agent");
        agent = scanner.Word("the agent's name");
        var rules = new IsplRules(model);
        while (!scanner.Take("end"))
        {
            if (scanner.Take("Vars")) ReadVariables();
            else if (scanner.Take("Evolution")) ReadEvolution(rules);
            else if (scanner.Take("Actions")) SkipStatement();
            else if (scanner.Token is "Protocol" or "RedStates") SkipSection(scanner.Advance());
            else throw scanner.Unexpected("'Vars', 'Actions', 'Protocol', 'Evolution' or 'end Agent'");
        }
        scanner.Expect("Agent");
        if (scanner.Token == "Agent") throw SecondAgent();
        rules.Finish();
    }

    private InputException SecondAgent() => scanner.Error("there is a second Agent block, but a Boolean network has only one.");

    private void ReadVariables()
    {
        scanner.Expect(":");
        while (!scanner.Take("end"))
        {
            int line = scanner.Line;
            string name = Syntax.CheckName(scanner.Word("a variable or 'end Vars'"), model, line);
            scanner.Expect(":");
            if (!scanner.Take("boolean")) throw scanner.Error($"{Quote(name)} is not declared boolean, and only Boolean variables are supported.");
            scanner.Expect(";");
            model.DeclareOnce(name, line);
        }
        scanner.Expect("Vars");
    }

    private void ReadEvolution(IsplRules rules)
    {
        scanner.Expect(":");
        var parser = new RuleParser(model, Syntax);
        while (!scanner.Take("end"))
        {
            int line = scanner.Line, gene = ReadGene();
            bool assigned = ReadValue();
            if (scanner.Token == "and")
                throw scanner.Error($"the statement for {Quote(model[gene].Name)} assigns several variables, but genes update one at a time.");
            scanner.Expect("if");
            int conditionLine = scanner.Line;
            List<int> condition = parser.Parse(scanner.TextUntil('=', ';'), model[gene].Name, conditionLine);
            bool tested = ReadValue();
            if (condition is [>= 0 and int same] && scanner.Take("or"))
            {
                if (ReadGene() != same || ReadValue() == tested)
                    throw scanner.Error($"the condition for {Quote(model[gene].Name)} is neither 'EXPR=true', 'EXPR=false' nor 'x=true or x=false'.");
                model.AddRule(gene, model.CodeOf(Formula.Constant(assigned), line), line);
            }
            else rules.Add(gene, assigned, condition, tested, line);
            scanner.Expect(";");
        }
        scanner.Expect("Evolution");
    }

    /// <summary>Either values joined by <c>and</c>, or one gene at both values, which pins nothing. Parentheses then change nothing.</summary>
    private Pattern? ReadInitialStates()
    {
        var pins = new Dictionary<int, bool>();
        int open = 0, count = 0;
        bool free = false;
        while (scanner.Token != "end")
        {
            while (scanner.Take("(")) open++;
            if (scanner.Token != agent) throw scanner.Unexpected($"'{agent}.gene=true' or '{agent}.gene=false' in InitStates");
            scanner.Expect(agent, ".");
            int gene = ReadGene();
            bool value = ReadValue(), contradicts = pins.GetValueOrDefault(gene, value) != value;
            if (free && (!contradicts || count > 1)) throw OtherInitialStates();
            if (!free && contradicts) throw scanner.Error($"InitStates has {Quote(model[gene].Name)} both on and off.");
            (pins[gene], count) = (value, count + 1);
            while (open > 0 && scanner.Take(")")) open--;
            if (open == 0 && scanner.Take(";")) break;
            free |= scanner.Token == "or";
            if ((!scanner.Take("and") && !scanner.Take("or")) || scanner.Token == "end") throw OtherInitialStates();
        }
        scanner.Expect("end", "InitStates");
        return free || count == 0 ? null : Pattern.Create(model.Count, g => pins.TryGetValue(g, out bool value) ? value : null);
    }

    private InputException OtherInitialStates() =>
        scanner.Error(
            $"InitStates must be values joined by 'and', as in '{agent}.a=true and {agent}.b=false;', or else '{agent}.a=true or {agent}.a=false;'.");

    private int ReadGene()
    {
        int gene = model.Find(scanner.Token);
        if (gene < 0) throw scanner.AtWord ? scanner.Error($"{Quote(scanner.Token)} {Syntax.Undeclared}") : scanner.Unexpected("a variable");
        scanner.Advance();
        return gene;
    }

    private bool ReadValue()
    {
        scanner.Expect("=");
        // Published files have left-overs of a template, {{ true }}.
        bool braces = scanner.Take("{");
        if (braces) scanner.Expect("{");
        bool value = Syntax.Constant(scanner.Token) ?? throw scanner.Unexpected("'true' or 'false'");
        scanner.Advance();
        if (braces) scanner.Expect("}", "}");
        return value;
    }

    private void SkipStatement()
    {
        scanner.TextUntil(';', ';');
        scanner.Expect(";");
    }

    private void SkipSection(string name)
    {
        while (!scanner.AtEnd && scanner.Token != "end") scanner.Advance();
        scanner.Expect("end", name);
    }
}
