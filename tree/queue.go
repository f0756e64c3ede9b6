package tree

// A queue gives back its values by falling score. Among equals the order is
// fixed by what was pushed, and in what order. The zero value is empty.
//
// container/heap would cost an allocation for each value.
type queue[T any] []scored[T]

type scored[T any] struct {
	score float64
	value T
}

func (q *queue[T]) push(score float64, value T) {
	heap := append(*q, scored[T]{score, value})
	for i := len(heap) - 1; i > 0 && heap[i].score > heap[(i-1)/2].score; i = (i - 1) / 2 {
		heap[i], heap[(i-1)/2] = heap[(i-1)/2], heap[i]
	}
	*q = heap
}

func (q *queue[T]) pop() (score float64, value T) {
	heap, last := *q, len(*q)-1
	top := heap[0]
	heap[0], heap[last] = heap[last], scored[T]{}
	for i, child := 0, 1; child < last; i, child = child, 2*child+1 {
		if child+1 < last && heap[child+1].score > heap[child].score {
			child++
		}
		if heap[child].score <= heap[i].score {
			break
		}
		heap[i], heap[child] = heap[child], heap[i]
	}
	*q = heap[:last]
	return top.score, top.value
}
