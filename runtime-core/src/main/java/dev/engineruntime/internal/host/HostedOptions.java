package dev.engineruntime.internal.host;

import dev.engineruntime.ModuleOptions;
import java.util.List;

/** A module's options, with what only configuration files can say. */
public interface HostedOptions extends ModuleOptions {

    /** An empty list counts as set, and so hides the default one. */
    ModuleOptions giveUpOnAll(List<Class<? extends Throwable>> types);
}
