package dev.engineruntime.spring.internal.modules;

import static java.util.Objects.requireNonNull;

import dev.engineruntime.EngineModule;
import dev.engineruntime.internal.host.ModuleSource;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.scope.ScopedProxyUtils;
import org.springframework.beans.factory.BeanFactoryUtils;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.beans.factory.support.DefaultListableBeanFactory;
import org.springframework.core.Ordered;

/** The context's {@code EngineModule} beans, in {@code @Order} and then in order of declaration. */
final class ModuleBeans {

    private final ConfigurableListableBeanFactory beans;
    private final Map<String, EngineModule> instances = new LinkedHashMap<>();

    ModuleBeans(ConfigurableListableBeanFactory beans) {
        this.beans = beans;
        // Spring learns what a bean injects only by making it, so even a prototype is made once here.
        for (String name : beans.getBeanNamesForType(EngineModule.class)) {
            if (!ScopedProxyUtils.isScopedTarget(name) && beans.getBean(name) instanceof EngineModule module) {
                instances.put(name, module);
            }
        }
    }

    List<String> names() {
        return instances.keySet().stream()
                .sorted(Comparator.comparingInt(this::order))
                .toList();
    }

    boolean isPrototype(String name) {
        return beans.containsBeanDefinition(name)
                && beans.getMergedBeanDefinition(name).isPrototype();
    }

    /** The beans that inject a prototype module or name it in {@code @DependsOn}. Each got an instance of its own. */
    List<String> holdersOfUnusedInstances(String name) {
        return isPrototype(name) ? List.of(beans.getDependentBeans(name)) : List.of();
    }

    ModuleSource source(String name) {
        EngineModule instance = requireNonNull(instances.get(name));
        if (!isPrototype(name)) {
            return ModuleSource.of(instance);
        }
        AtomicReference<@Nullable EngineModule> unused = new AtomicReference<>(instance);
        return ModuleSource.fresh(
                () -> Objects.requireNonNullElseGet(
                        unused.getAndSet(null), () -> beans.getBean(name, EngineModule.class)),
                old -> beans.destroyBean(name, old));
    }

    /** The modules that a module injects or names in {@code @DependsOn}, also through beans that are not modules. */
    List<String> injectedInto(String name) {
        Set<String> seen = new HashSet<>(Set.of(name));
        List<String> modules = new ArrayList<>();
        Queue<String> open = new ArrayDeque<>(List.of(name));
        for (String bean = open.poll(); bean != null; bean = open.poll()) {
            for (String written : beans.getDependenciesForBean(bean)) {
                String dependency = BeanFactoryUtils.transformedBeanName(written);
                if (seen.add(dependency)) {
                    (instances.containsKey(dependency) ? modules : open).add(dependency);
                }
            }
        }
        return modules;
    }

    private int order(String name) {
        return beans instanceof DefaultListableBeanFactory ordering
                ? ordering.getOrder(name, requireNonNull(instances.get(name)))
                : Ordered.LOWEST_PRECEDENCE;
    }
}
