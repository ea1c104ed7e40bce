package dev.engineruntime.spring;

import dev.engineruntime.spring.internal.access.PrivateMember;
import dev.engineruntime.spring.internal.settings.EngineProperties;
import org.jspecify.annotations.Nullable;
import org.springframework.aot.hint.BindingReflectionHintsRegistrar;
import org.springframework.aot.hint.RuntimeHints;
import org.springframework.aot.hint.RuntimeHintsRegistrar;
import org.springframework.boot.context.properties.bind.BindableRuntimeHintsRegistrar;

class EngineRuntimeHints implements RuntimeHintsRegistrar {

    @Override
    public void registerHints(RuntimeHints hints, @Nullable ClassLoader classLoader) {
        BindableRuntimeHintsRegistrar.forTypes(EngineProperties.class).registerHints(hints);
        new BindingReflectionHintsRegistrar().registerReflectionHints(hints.reflection(), EngineProperties.class);
        hints.resources().registerPattern("dev/engineruntime/spring/internal/endpoint/*");
        for (PrivateMember member : PrivateMember.values()) {
            member.registerHint(hints.reflection(), classLoader);
        }
    }
}
