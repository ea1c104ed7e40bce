package dev.engineruntime.spring.internal.settings;

import org.springframework.boot.autoconfigure.condition.ConditionOutcome;
import org.springframework.boot.autoconfigure.condition.SpringBootCondition;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.context.annotation.ConditionContext;
import org.springframework.core.type.AnnotatedTypeMetadata;

/** A condition on a key that is true by default, read as leniently as every other key. */
public abstract class EngineSwitch extends SpringBootCondition {

    private final String key;

    EngineSwitch(String key) {
        this.key = key;
    }

    @Override
    public ConditionOutcome getMatchOutcome(ConditionContext context, AnnotatedTypeMetadata metadata) {
        String text = Values.trimmed(
                Binder.get(context.getEnvironment()).bind(key, String.class).orElseGet(() -> ""));
        // An invalid value counts as on, so that binding goes on to report it with its origin.
        boolean on = !Values.isFalse(text);
        return new ConditionOutcome(on, key + " is " + on);
    }

    /** Whether there is a runtime at all. */
    public static final class WholeRuntime extends EngineSwitch {

        WholeRuntime() {
            super("engine.enabled");
        }
    }

    /** Whether it joins the probes. */
    public static final class Probes extends EngineSwitch {

        Probes() {
            super("engine.probes.enabled");
        }
    }
}
