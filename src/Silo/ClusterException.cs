namespace PbnStac.Silo;

/// <summary>A cluster cannot be reached or cannot serve. The message is complete and meant for the user.</summary>
internal sealed class ClusterException(string message, Exception? cause = null) : Exception(message, cause);
