package dev.engineruntime.spring.internal.adopt;

import dev.engineruntime.EngineModule;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Supplier;
import org.springframework.beans.factory.BeanNameAware;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.context.Lifecycle;
import org.springframework.context.SmartLifecycle;
import org.springframework.util.ClassUtils;

/** Knows whether the context is running, as the last bean to start and the first to stop, so that its stops are no failures. */
public final class Adoptions implements SmartLifecycle, BeanNameAware {

    private final ConfigurableListableBeanFactory beans;
    private final List<AdoptedModule> modules = new CopyOnWriteArrayList<>();
    private String ownName = "";
    private volatile boolean running;

    public Adoptions(ConfigurableListableBeanFactory beans) {
        this.beans = beans;
    }

    public Adoptee bean(String name) {
        Lifecycle bean = beans.getBean(name, Lifecycle.class);
        // Within one phase, Spring stops dependents first. For a plain Lifecycle bean the link would also start it.
        if (bean instanceof SmartLifecycle) {
            beans.registerDependentBean(name, ownName);
        }
        Adoptee container = hasKafka() ? KafkaContainer.of(bean) : null;
        container = container == null && hasJms() ? JmsContainer.of(bean) : container;
        return container != null ? container : new Adoptee.OfBean(bean);
    }

    /** Every listener container by its id. They become adoptees on demand, because that changes a JMS container. */
    public List<Map.Entry<String, Supplier<Adoptee>>> listeners() {
        List<Map.Entry<String, Supplier<Adoptee>>> found = new ArrayList<>();
        if (hasKafka()) {
            found.addAll(KafkaContainer.findAll(beans).entrySet());
        }
        if (hasJms()) {
            found.addAll(JmsContainer.findAll(beans).entrySet());
        }
        return found;
    }

    public EngineModule adopt(Adoptee adoptee) {
        AdoptedModule module = new AdoptedModule(adoptee, this::isRunning);
        modules.add(module);
        return module;
    }

    @Override
    public void setBeanName(String name) {
        ownName = name;
    }

    @Override
    public void start() {
        modules.forEach(AdoptedModule::contextStarted);
        running = true;
    }

    @Override
    public void stop() {
        running = false;
    }

    @Override
    public boolean isRunning() {
        return running;
    }

    private boolean hasKafka() {
        return ClassUtils.isPresent(
                "org.springframework.kafka.listener.MessageListenerContainer", beans.getBeanClassLoader());
    }

    private boolean hasJms() {
        return ClassUtils.isPresent(
                "org.springframework.jms.listener.MessageListenerContainer", beans.getBeanClassLoader());
    }
}
