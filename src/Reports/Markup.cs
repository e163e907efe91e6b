using System.Net;

namespace PbnStac.Reports;

/// <summary>A piece of HTML. It can be made only from text, which is escaped, so a user's words never become elements.</summary>
internal sealed class Markup
{
    private readonly string html;

    private Markup(string html) => this.html = html;

    public static Markup Of(string text) => new(WebUtility.HtmlEncode(text));

    public static Markup Each(string tag, IEnumerable<string> texts) => new(string.Concat(texts.Select(text => $"<{tag}>{Of(text)}</{tag}>")));

    /// <summary>The inside of a description list.</summary>
    public static Markup Terms(IEnumerable<(string Term, string Value)> terms) =>
        new(string.Concat(terms.Select(term => $"<div><dt>{Of(term.Term)}</dt><dd>{Of(term.Value)}</dd></div>")));

    public override string ToString() => html;
}
