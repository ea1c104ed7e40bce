package dev.engineruntime.spring.internal.adopt;

import static java.util.Objects.requireNonNull;

import java.util.Map;
import java.util.TreeMap;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.DirectFieldAccessor;
import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.jms.config.JmsListenerEndpointRegistry;
import org.springframework.jms.listener.DefaultMessageListenerContainer;
import org.springframework.jms.listener.MessageListenerContainer;
import org.springframework.util.backoff.BackOff;
import org.springframework.util.backoff.BackOffExecution;

/**
 * A JMS listener container. It has no notion of an abnormal stop: when its recovery backoff runs out, it calls its own
 * {@code stop()} or drops its consumers. So its backoff is wrapped, to see that happen.
 */
final class JmsContainer implements Adoptee {

    private final MessageListenerContainer container;
    private volatile boolean gaveUp;

    private JmsContainer(MessageListenerContainer container) {
        this.container = container;
        // The backoff has a setter and no getter.
        if (container instanceof DefaultMessageListenerContainer recovering
                && new DirectFieldAccessor(recovering).getPropertyValue("backOff") instanceof BackOff backOff) {
            recovering.setBackOff(() -> watched(backOff.start()));
        }
    }

    static @Nullable Adoptee of(Object bean) {
        return bean instanceof MessageListenerContainer container ? new JmsContainer(container) : null;
    }

    static Map<String, Supplier<Adoptee>> findAll(ListableBeanFactory beans) {
        Map<String, Supplier<Adoptee>> found = new TreeMap<>();
        for (JmsListenerEndpointRegistry registry :
                beans.getBeansOfType(JmsListenerEndpointRegistry.class).values()) {
            for (String id : registry.getListenerContainerIds()) {
                found.put(id, () -> new JmsContainer(requireNonNull(registry.getListenerContainer(id))));
            }
        }
        return found;
    }

    @Override
    public Sighting look() {
        if (!container.isRunning()) {
            return gaveUp ? Sighting.DEAD : Sighting.OFF;
        }
        if (container instanceof DefaultMessageListenerContainer polling) {
            if (polling.isRecovering()) {
                return Sighting.RECOVERING;
            }
            if (polling.getScheduledConsumerCount() - polling.getPausedTaskCount() < 1) {
                return Sighting.DEAD;
            }
        }
        // It may have given up and stopped since the first look.
        gaveUp = gaveUp && !container.isRunning();
        return Sighting.RUNNING;
    }

    @Override
    public void start() {
        gaveUp = false;
        if (container instanceof DefaultMessageListenerContainer polling && !polling.isActive()) {
            polling.initialize();
        }
        container.start();
    }

    // A plain stop and start would not bring dropped consumers back.
    @Override
    public void stop() {
        container.stop();
        if (container instanceof DefaultMessageListenerContainer polling) {
            polling.shutdown();
        }
    }

    private BackOffExecution watched(BackOffExecution execution) {
        return new BackOffExecution() {
            @Override
            public long nextBackOff() {
                long next = execution.nextBackOff();
                if (next == STOP && container.isRunning()) {
                    gaveUp = true;
                }
                return next;
            }

            @Override
            public String toString() {
                return execution.toString();
            }
        };
    }
}
