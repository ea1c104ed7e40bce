package dev.engineruntime.spring.internal.context;

import dev.engineruntime.internal.host.HostedEngine;

/** A bean that wants the runtime once its modules are known, before any of them starts. */
@FunctionalInterface
public interface EngineAttachment {

    void attach(HostedEngine engine);
}
