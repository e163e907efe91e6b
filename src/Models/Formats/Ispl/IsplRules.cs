namespace PbnStac.Models.Formats;

/// <summary>Pairs the statements <c>x=true if EXPR=true</c> and <c>x=false if EXPR=false</c> into rules.</summary>
internal sealed class IsplRules(ModelBuilder model)
{
    private readonly Dictionary<(int Gene, string Rule, bool Assigned), Queue<Statement>> unpaired = [];

    /// <summary>Notes that the gene becomes <paramref name="assigned"/> where the condition is <paramref name="tested"/>.</summary>
    public void Add(int gene, bool assigned, List<int> condition, bool tested, int line)
    {
        Formula formula = Formula.Of(new Expression([.. condition]), Formula.Gene);
        List<int> rule = (assigned == tested ? formula : !formula).ToCode();
        string key = string.Join(' ', rule);
        if (unpaired.TryGetValue((gene, key, !assigned), out Queue<Statement>? opposites) && opposites.TryDequeue(out Statement? opposite))
            model.AddRule(gene, rule, opposite.Line);
        else
        {
            unpaired.TryAdd((gene, key, assigned), []);
            unpaired[(gene, key, assigned)].Enqueue(new Statement(gene, assigned, rule, line));
        }
    }

    /// <exception cref="InputException">A statement has no opposite.</exception>
    public void Finish()
    {
        foreach ((int gene, bool assigned, List<int> rule, int line) in unpaired.Values.SelectMany(statements => statements)
            .OrderBy(statement => statement.Line))
        {
            // One that always applies needs none.
            if (rule is [int only] && only == Formula.Constant(assigned).Op) model.AddRule(gene, rule, line);
            else throw model.Error(line, $"this statement turns {Excerpt.Quote(model[gene].Name)} {(assigned ? "on" : "off")}, "
                + $"but no matching one turns it {(assigned ? "off" : "on")} in the opposite case.");
        }
        for (int g = 0; g < model.Count; g++)
        {
            if (model[g].Rules.Count > 1)
                model.Warn(model[g].RuleLine, $"{Excerpt.Quote(model[g].Name)} has {model[g].Rules.Count} rules. "
                    + "ISPL holds no probabilities, so they are read as equally likely alternatives.");
        }
    }

    private sealed record Statement(int Gene, bool Assigned, List<int> Rule, int Line);
}
