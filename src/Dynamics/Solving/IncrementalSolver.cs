namespace PbnStac.Dynamics.Solving;

/// <summary>A small conflict-driven clause-learning SAT solver, to which clauses can be added between solutions.</summary>
/// <remarks>CP-SAT starts afresh at each call, and proofs ask thousands of easy questions that differ by one clause.</remarks>
internal sealed class IncrementalSolver : IClauses
{
    // Restarts shed bad early decisions; the interval grows so that long proofs can finish.
    private const double FirstRestart = 100, RestartGrowth = 1.3;

    private const int None = -1;

    private readonly List<Variable> variables = [];
    private readonly List<int> trail = [];
    private readonly List<int> decisions = [];
    private int propagated;
    private bool isContradictory;

    // Variables are decided newest first, and those of a conflict become the newest (the move-to-front heuristic).
    private int newest = None, nextToDecide = None;
    private long clock;

    public IncrementalSolver() => Assign(NewVariable(), reason: null);

    public int NewVariable()
    {
        variables.Add(new Variable());
        MakeNewest(variables.Count - 1);
        return variables.Count - 1;
    }

    public void Add(params int[] literals)
    {
        Backtrack(0);
        if (Array.Exists(literals, literal => ValueOf(literal) == true)) return;
        int[] open = [.. literals.Where(literal => ValueOf(literal) is null).Distinct()];
        if (open.Length == 0) isContradictory = true;
        else if (open.Length == 1) Assign(open[0], reason: null);
        else Watch(open);
    }

    /// <summary>Whether there is a solution, which <see cref="ValueOf"/> then gives; null after too many conflicts.</summary>
    public bool? Solve(int mostConflicts)
    {
        double restartAt = FirstRestart;
        for (int conflicts = 0; !isContradictory;)
        {
            if (Propagate() is not { } conflict)
            {
                if (!Decide()) return true;
                continue;
            }
            isContradictory = decisions.Count == 0;
            if (isContradictory) break;
            Learn(conflict);
            if (++conflicts > mostConflicts) return null;
            if (conflicts < restartAt) continue;
            restartAt = FirstRestart + RestartGrowth * restartAt;
            Backtrack(0);
        }
        return false;
    }

    public bool? ValueOf(int literal) => Of(literal).Value is bool value ? value == literal >= 0 : null;

    private static int NumberOf(int literal) => literal < 0 ? ~literal : literal;

    private Variable Of(int literal) => variables[NumberOf(literal)];

    private List<int[]> WatchersOf(int literal) => literal < 0 ? Of(literal).WatchingNegation : Of(literal).Watching;

    private void Watch(int[] clause)
    {
        WatchersOf(clause[0]).Add(clause);
        WatchersOf(clause[1]).Add(clause);
    }

    private void Assign(int literal, int[]? reason)
    {
        Variable variable = Of(literal);
        variable.Value = variable.LastValue = literal >= 0;
        variable.Level = decisions.Count;
        variable.Reason = reason;
        trail.Add(literal);
    }

    private bool Decide()
    {
        while (nextToDecide != None && variables[nextToDecide].Value is not null) nextToDecide = variables[nextToDecide].Older;
        if (nextToDecide == None) return false;
        decisions.Add(trail.Count);
        Assign(variables[nextToDecide].LastValue ? nextToDecide : ~nextToDecide, reason: null);
        return true;
    }

    /// <summary>Unit propagation with two watched literals, which stand first in their clause. Returns a clause that has become false.</summary>
    private int[]? Propagate()
    {
        while (propagated < trail.Count)
        {
            int falsified = ~trail[propagated++];
            List<int[]> watchers = WatchersOf(falsified);
            for (int i = watchers.Count - 1; i >= 0; i--)
            {
                int[] clause = watchers[i];
                if (clause[0] == falsified) (clause[0], clause[1]) = (clause[1], falsified);
                if (ValueOf(clause[0]) == true) continue;
                if (WatchAnother(clause))
                {
                    watchers[i] = watchers[^1];
                    watchers.RemoveAt(watchers.Count - 1);
                }
                else if (ValueOf(clause[0]) == false) return clause;
                else Assign(clause[0], clause);
            }
        }
        return null;
    }

    private bool WatchAnother(int[] clause)
    {
        for (int i = 2; i < clause.Length; i++)
        {
            if (ValueOf(clause[i]) == false) continue;
            (clause[1], clause[i]) = (clause[i], clause[1]);
            WatchersOf(clause[1]).Add(clause);
            return true;
        }
        return false;
    }

    /// <summary>Resolves a conflict back to its first unique implication point, and jumps to where the learnt clause asserts it.</summary>
    private void Learn(int[] conflict)
    {
        var met = new HashSet<int>();
        var earlier = new List<int>();
        int position = trail.Count, pending = 0;
        for (int[] clause = conflict; ; clause = Of(trail[position]).Reason!)
        {
            foreach (int literal in clause)
            {
                if (Of(literal).Level == 0 || !met.Add(NumberOf(literal))) continue;
                if (Of(literal).Level == decisions.Count) pending++;
                else earlier.Add(literal);
            }
            do position--; while (!met.Contains(NumberOf(trail[position])));
            if (--pending == 0) break;
        }

        int[] learnt = [~trail[position], .. earlier.OrderByDescending(literal => Of(literal).Level)];
        Backtrack(learnt.Length == 1 ? 0 : Of(learnt[1]).Level);
        foreach (int variable in met.OrderBy(number => variables[number].Stamp)) MakeNewest(variable);
        if (learnt.Length > 1) Watch(learnt);
        Assign(learnt[0], learnt);
    }

    private void Backtrack(int level)
    {
        if (decisions.Count <= level) return;
        propagated = decisions[level];
        for (int i = propagated; i < trail.Count; i++) Of(trail[i]).Value = null;
        trail.RemoveRange(propagated, trail.Count - propagated);
        decisions.RemoveRange(level, decisions.Count - level);
        nextToDecide = newest;
    }

    private void MakeNewest(int number)
    {
        Variable variable = variables[number];
        variable.Stamp = ++clock;
        nextToDecide = number;
        if (number == newest) return;
        if (variable.Newer != None) variables[variable.Newer].Older = variable.Older;
        if (variable.Older != None) variables[variable.Older].Newer = variable.Newer;
        if (newest != None) variables[newest].Newer = number;
        variable.Older = newest;
        variable.Newer = None;
        newest = number;
    }

    private sealed class Variable
    {
        public List<int[]> Watching { get; } = [];

        public List<int[]> WatchingNegation { get; } = [];

        public bool? Value { get; set; }

        public bool LastValue { get; set; }

        public int Level { get; set; }

        public int[]? Reason { get; set; }

        public long Stamp { get; set; }

        public int Older { get; set; } = None;

        public int Newer { get; set; } = None;
    }
}
