namespace PbnStac.Models.Formats;

/// <summary>Steps through the words, numbers, strings and symbols of a free-form file.</summary>
internal sealed class Scanner
{
    private static readonly string[] Pairs = ["&&", "||", "==", "!=", "<=", ">="];

    private readonly string text, file;
    private int start, end;

    /// <summary>Comments are <c>//</c>, <c>/* */</c> and <c>#</c>.</summary>
    public Scanner(string text, string file)
    {
        (this.text, this.file) = (text, file);
        Advance();
    }

    /// <summary>The current token; empty at the end.</summary>
    public string Token { get; private set; } = "";

    public int Line { get; private set; } = 1;

    public bool AtEnd => Token.Length == 0;

    public bool AtWord => !AtEnd && (char.IsLetter(Token[0]) || Token[0] == '_');

    /// <summary>Moves on, and returns the token that it leaves.</summary>
    public string Advance()
    {
        string left = Token;
        MoveTo(end);
        int lineBefore = Line;
        SkipBlanksAndComments();
        // An error at the end belongs to the last line that holds something.
        if (start == text.Length) Line = lineBefore;
        end = start == text.Length ? start : EndOfToken();
        Token = text[start..end];
        return left;
    }

    public bool Take(string token)
    {
        if (Token != token) return false;
        Advance();
        return true;
    }

    public void Expect(params ReadOnlySpan<string> tokens)
    {
        foreach (string token in tokens)
            if (!Take(token)) throw Unexpected($"'{token}'");
    }

    public string Word(string what) => AtWord ? Advance() : throw Unexpected(what);

    /// <summary>The raw text from the current token up to the first of two characters, which becomes the current token.</summary>
    public string TextUntil(char one, char other)
    {
        int length = text.AsSpan(start).IndexOfAny(one, other);
        end = length < 0 ? text.Length : start + length;
        string passed = text[start..end];
        Advance();
        return passed;
    }

    public InputException Error(string cause) => InputException.At(file, Line, cause);

    public InputException Unexpected(string expected) =>
        Error($"expected {expected}, but {(AtEnd ? "the file ends" : $"found {Excerpt.Quote(Token)}")}.");

    private void MoveTo(int position)
    {
        Line += text.AsSpan(start, position - start).Count('\n');
        start = position;
    }

    private void SkipBlanksAndComments()
    {
        while (true)
        {
            ReadOnlySpan<char> rest = text.AsSpan(start).TrimStart();
            MoveTo(text.Length - rest.Length);
            if (rest is ['#', ..] or ['/', '/', ..]) MoveTo(rest.IndexOf('\n') is >= 0 and int length ? start + length : text.Length);
            else if (rest is ['/', '*', ..])
                MoveTo(rest[2..].IndexOf("*/") is >= 0 and int length
                    ? start + length + 4
                    : throw Error("a comment opens with /* and is never closed."));
            else return;
        }
    }

    private int EndOfToken()
    {
        int i = start;
        if (text[i] == '"')
        {
            for (i++; At(i) != '"'; i += At(i) == '\\' ? 2 : 1)
                if (i >= text.Length) throw Error("a string opens with \" and is never closed.");
            return i + 1;
        }
        if (char.IsAsciiDigit(At(i)) || (At(i) == '.' && char.IsAsciiDigit(At(i + 1))))
        {
            while (IsWordCharacter(At(i)) || At(i) == '.' || (At(i) is '+' or '-' && At(i - 1) is 'e' or 'E')) i++;
            return i;
        }
        if (At(i) == '$') i++;
        while (IsWordCharacter(At(i))) i++;
        if (i > start) return i;
        foreach (string pair in Pairs)
            if (pair[0] == At(i) && pair[1] == At(i + 1)) return i + 2;
        return i + 1;
    }

    private char At(int position) => position < text.Length ? text[position] : '\0';

    private static bool IsWordCharacter(char c) => char.IsLetterOrDigit(c) || c == '_';
}
