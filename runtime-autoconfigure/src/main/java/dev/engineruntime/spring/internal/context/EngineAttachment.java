package dev.engineruntime.spring.internal.context;

import dev.engineruntime.internal.engine.Engine;

/** A bean that wants the runtime once its modules are known, before any of them starts. */
@FunctionalInterface
public interface EngineAttachment {

    void attach(Engine engine);
}
