package dev.engineruntime.internal.host;

import dev.engineruntime.ModuleOptions;
import java.time.Duration;
import java.util.List;

/** A module's options, with what only configuration files can say. */
public interface HostedOptions extends ModuleOptions {

    /** An empty list counts as set, and so hides the default one. */
    ModuleOptions giveUpOnAll(List<Class<? extends Throwable>> types);

    /**
     * Keeps its failures to itself, as suits work that was adopted wholesale. Unless its own options say otherwise, it
     * is optional and restarts alone, and takes no limit, budget, group, dependency or escalation from elsewhere.
     */
    ModuleOptions standAlone();

    /** A failure during the runtime's start is supervised like a later one, and does not fail that start. */
    ModuleOptions retryDuringStartup();

    /** The limit of one run of adopted work. The host enforces it. */
    ModuleOptions runTimeout(Duration timeout);
}
