package dev.engineruntime.spring.internal.watch;

import java.util.LinkedHashMap;
import java.util.Map;
import org.springframework.beans.factory.BeanFactoryUtils;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;

/** The beans of one type that exist, also lazy ones once they do. It never makes a bean. */
public final class Singletons<T> {

    private final ConfigurableListableBeanFactory beans;
    private final Class<T> type;
    private int countAtLastSearch = -1;
    private Map<String, T> found = Map.of();

    public Singletons(ConfigurableListableBeanFactory beans, Class<T> type) {
        this.beans = beans;
        this.type = type;
    }

    /** By bean name. */
    public synchronized Map<String, T> get() {
        int count = beans.getSingletonCount();
        if (count != countAtLastSearch) {
            Map<String, T> present = new LinkedHashMap<>();
            for (String name : beans.getBeanNamesForType(type, false, false)) {
                if (beans.containsSingleton(BeanFactoryUtils.transformedBeanName(name))) {
                    present.put(name, beans.getBean(name, type));
                }
            }
            found = present;
            countAtLastSearch = count;
        }
        return found;
    }
}
