package dev.engineruntime.spring.internal.context;

import dev.engineruntime.internal.host.HostedEngine;

/** A callback that gets the runtime once its modules are installed, and before any of them starts. */
@FunctionalInterface
public interface EngineAttachment {

    void attach(HostedEngine engine);
}
